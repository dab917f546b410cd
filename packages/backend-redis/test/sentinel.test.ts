import { isInstalled, startRedisSentinel, until, type RedisSentinelSet } from '@unstale/testing';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openProcess } from '../../../test/network/helpers.js';

const password = 'secret';

describe.runIf(isInstalled('redis'))('a Sentinel set', () => {
  let set: RedisSentinelSet;
  beforeAll(async () => {
    set = await startRedisSentinel({ password });
    return () => set.stop();
  });

  test('finds the master while all but one sentinel hang', async () => {
    for (const sentinel of set.sentinels.slice(1)) {
      sentinel.freeze();
      onTestFinished(() => sentinel.thaw());
    }
    const sentinel = { ...set.options, servers: set.options.servers.toReversed() };
    const { cache } = openProcess('redis', { sentinel, password });
    await cache.set('key', 1);
    expect(await cache.get('key')).toBe(1);
  });

  test('names a master that the sentinels do not know', async () => {
    const { cache } = openProcess('redis', { sentinel: { ...set.options, name: 'typo' }, password });
    await expect(cache.set('key', 1)).rejects.toThrow('knows no master "typo"');
  });

  test("uses the master even when the user's client reads from replicas", async () => {
    const sentinels = set.sentinels.map(({ host, port }) => ({ host, port }));
    const client = new Redis({ sentinels, name: set.options.name, password, role: 'slave', lazyConnect: true });
    const { cache } = openProcess('redis', { client });
    await cache.set('key', 2);
    expect(await cache.get('key')).toBe(2);
  });

  test('leaves the old master as soon as a failover is announced', async () => {
    const [oldMaster, newMaster] = set.nodes;
    const servers = set.options.servers.slice(0, 1);
    const { cache, recover } = openProcess('redis', { sentinel: { ...set.options, servers }, password });
    await cache.set('moved', 'value');
    const copy = () => newMaster!.command('keys', '*moved');
    await until('replication', copy);

    await set.failover();
    // Frozen, it can neither refuse a call nor close the connection, so only the announcement can help.
    oldMaster!.freeze();
    await recover();
    expect(await cache.getOrSet('moved', () => 'loaded')).toBe('loaded');
    await cache.remove('moved');
    expect(await copy()).toBe('');
  });
});
