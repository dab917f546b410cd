import { isInstalled, startRedisCluster, startRedisSentinel, until } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { NETWORK_BACKENDS, openProcess, startChild, temporary, TIMEOUT } from './helpers.js';

const local = { maxStaleness: 1 };

describe.for(NETWORK_BACKENDS)('$backend and other processes', ({ backend, start, optionsFor }) => {
  const it = test.runIf(isInstalled(backend));
  const startServer = () => temporary<Awaited<ReturnType<typeof start>>>(start());
  const configuration = (server: { address: string }, timeout = TIMEOUT) => ({
    backend,
    options: { ...optionsFor(server.address), timeout },
  });

  it('lets a script finish its calls and end, silently, whether the server is well, dead or frozen', async () => {
    const [well, dead, frozen] = await Promise.all([startServer(), startServer(), startServer()]);
    await dead.kill();
    frozen.freeze();
    const cacheConfigurations = {
      well: configuration(well),
      local: { ...configuration(well), local },
      dead: { ...configuration(dead), local },
      frozen: { ...configuration(frozen, 0.05), local },
    };
    const { ended } = startChild('use every cache', { cacheConfigurations });
    expect(await ended).toEqual({ code: 0, output: 'first first second second\n' });
  });

  it("takes over when a loader's process is killed", async () => {
    const server = await startServer();
    const loader = startChild('load for ever', {
      prefix: 'test',
      cacheConfigurations: { main: configuration(server) },
    });
    await until('the loader to start', () => loader.output().includes('loading'));
    const { cache, pass } = openProcess(backend, optionsFor(server.address));
    let loads = 0;
    const waiting = cache.getOrSet('key', () => ++loads);
    await cache.get('key');
    await cache.get('key');
    expect(loads).toBe(0);

    loader.child.kill('SIGKILL');
    await loader.ended;
    expect(await pass(waiting, 0.5)).toBe(1);
    expect(await cache.get('key')).toBe(1);
  });
});

test.runIf(isInstalled('redis'))('a script on a Cluster and a Sentinel set ends by itself', async () => {
  const [cluster, set] = await Promise.all([temporary(startRedisCluster()), temporary(startRedisSentinel())]);
  const cacheConfigurations = {
    cluster: { backend: 'redis', options: { cluster: cluster.addresses, timeout: TIMEOUT }, local },
    sentinel: { backend: 'redis', options: { sentinel: set.options, timeout: TIMEOUT }, local },
  };
  const { ended } = startChild('use every cache', { cacheConfigurations });
  expect(await ended).toEqual({ code: 0, output: 'first first\n' });
});
