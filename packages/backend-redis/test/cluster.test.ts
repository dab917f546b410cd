import { redisBackend } from '@unstale/backend-redis';
import { isInstalled, startRedis, startRedisCluster, until, type RedisCluster } from '@unstale/testing';
import fc from 'fast-check';
import { Cluster, Redis } from 'ioredis';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openBackend, openProcess, temporary, uniquePrefix } from '../../../test/network/helpers.js';
import { keySlot } from '../src/topology/key-slot.js';

const password = 'secret';
const keys = Array.from({ length: 300 }, (_, index) => `key ${index}`);
/** The masters hold equal thirds of the slots, in order. */
const keyOnNode = (node: number, label: string) =>
  keys.map((key) => `${label} ${key}`).find((key) => Math.floor((keySlot(key) / 16_384) * 3) === node)!;

describe.runIf(isInstalled('redis'))('a Cluster', () => {
  let cluster: RedisCluster;
  beforeAll(async () => {
    cluster = await startRedisCluster({ password });
    return () => cluster.stop();
  });
  const options = () => ({ cluster: cluster.addresses, password });

  test("spreads one cache's entries over all nodes, given only one", async () => {
    const { cache } = openProcess('redis', { cluster: [cluster.nodes[1]!.url] }, { prefix: '{app}' });
    await cache.setMany(
      keys.map((key) => [key, key] as const),
      { tags: ['tag'] },
    );
    expect(await cache.getMany(keys)).toEqual(keys);
    for (const node of cluster.nodes) expect(Number(await node.command('dbsize'))).toBeGreaterThan(60);
  });

  test('computes slots as the server does', async () => {
    const client = new Redis(cluster.nodes[0]!.url);
    onTestFinished(() => client.disconnect());
    const key = fc.string({ unit: fc.constantFrom('{', '}', 'a', 'b', 'é', '😀') });
    const property = fc.asyncProperty(key, async (key) => keySlot(key) === (await client.cluster('KEYSLOT', key)));
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("takes the settings of the user's Cluster client", async () => {
    const client = new Cluster([{ host: '127.0.0.1', port: cluster.nodes[0]!.port }], {
      lazyConnect: true,
      scaleReads: 'all',
      redisOptions: { password, keyPrefix: 'shop:' },
    });
    const { cache } = openProcess('redis', { client });
    await cache.setMany(keys.map((key) => [key, key] as const));
    expect(await cache.getMany(keys)).toEqual(keys);
    expect(await cluster.nodes[2]!.command('keys', 'shop:*')).toContain('shop:unstale:');
  });

  test('says which option to use for which kind of server', async () => {
    const asSingle = openProcess('redis', { url: cluster.nodes[0]!.url });
    await expect(asSingle.cache.setMany({ a: 1, b: 2 })).rejects.toThrow('list it in the "cluster" option');
    const asCluster = openProcess('redis', { cluster: [(await temporary(startRedis())).url] });
    await expect(asCluster.cache.set('a', 1)).rejects.toThrow('give it as "url"');
  });

  test('carries messages between processes on different nodes', async () => {
    const open = (node: number) =>
      openProcess('redis', { cluster: [cluster.nodes[node]!.url] }, { local: { maxStaleness: 3600 } }).cache;
    const [writer, reader] = [open(0), open(2)];
    for (const value of [1, 2, 3]) {
      await writer.set('announced', value);
      await until('the message', async () => (await reader.get('announced')) === value);
    }
    expect(await reader.get('announced')).toBe(3);
  });

  test("loses only a dead node's keys, and takes it back", async () => {
    const { backend, set, errors } = openBackend(redisBackend, options());
    const { caches, cache, breakerStates, clock } = openProcess('redis', options(), uniquePrefix());
    const spread = [0, 1, 2].map((node) => keyOnNode(node, 'dead'));
    for (const key of spread) await set(key, 'value');
    await cluster.nodes[1]!.kill();
    expect((await backend.getMany(spread)).map((value) => value?.toString())).toEqual(['value', undefined, 'value']);
    expect(errors).toMatchObject([{ code: 'BACKEND_UNAVAILABLE' }]);
    await expect(backend.deleteMany(spread)).rejects.toMatchObject({ code: 'BACKEND_UNAVAILABLE' });
    for (let read = 0; read < 3; read++) await cache.getMany(keys);
    expect(breakerStates).toEqual(['open']);

    await cluster.nodes[1]!.restart();
    await cluster.whenHealthy();
    await until('a read on every node', async () => {
      await clock.advance(1);
      await cache.getMany(keys);
      return caches.stats().main!.breaker === 'closed';
    });
    await cache.setMany(keys.map((key) => [key, key] as const));
    expect(await cache.getMany(keys)).toEqual(keys);
  });

  test('follows a slot while it moves, and afterwards', async () => {
    const [source, target] = [cluster.nodes[0]!, cluster.nodes[2]!];
    const [sourceId, targetId] = [await source.command('cluster', 'myid'), await target.command('cluster', 'myid')];
    const { backend, get, set, swap } = openBackend(redisBackend, options());
    const key = keyOnNode(0, 'moving');
    const slot = keySlot(key);
    await source.command('flushall');
    await set(key, 'before');

    await target.command('cluster', 'setslot', slot, 'importing', sourceId);
    await source.command('cluster', 'setslot', slot, 'migrating', targetId);
    expect(await source.command('migrate', target.host, target.port, key, 0, 50_000, 'auth', password)).toBe('OK');
    expect(await swap(key, await get(key), Buffer.from('during'))).toBe(true);

    for (const node of [target, source]) await node.command('cluster', 'setslot', slot, 'node', targetId);
    expect(String(await get(key))).toBe('during');
    await backend.deleteMany([key]);
    expect(await target.command('exists', key)).toBe('0');
  });

  test('finds the replica that has replaced a dead master', async () => {
    const [reporter, master] = [cluster.nodes[0]!, cluster.nodes[1]!];
    const replica = await cluster.addReplica(master);
    const { get, set, clock } = openBackend(redisBackend, { cluster: [reporter.url] });
    const key = keyOnNode(1, 'failover');
    await set(key, 'before');

    await master.kill();
    expect(await replica.command('cluster', 'failover', 'takeover')).toBe('OK');
    await until('a read', async () => (await clock.advance(1), get(key).then(Array, () => false)));
    await set(key, 'after');
    expect(await replica.command('get', key)).toBe('after');
  });
});
