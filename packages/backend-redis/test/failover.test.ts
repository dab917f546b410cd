import { isInstalled, startRedisCluster, startRedisSentinel, until } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { openProcess, temporary } from '../../../test/network/helpers.js';
import { expectInvalidated, fill, invalidate, KEYS } from './history-helpers.js';

/** A process's first read learns the tag from the entry. In some of these caches, only the tag is on the failed node. */
const ONE_BY_ONE = Array.from({ length: 12 }, (_, index) => `single${index}`);

async function fallBehind(replica, master) {
  await until('replication', async () => (await replica.command('dbsize')) === (await master.command('dbsize')));
  await replica.lag();
}

describe.runIf(isInstalled('redis'))('a failover to a replica that was behind', () => {
  test('brings nothing back in a Sentinel set', async () => {
    const set = await temporary(startRedisSentinel());
    const [master, replica] = set.nodes;
    const open = (prefix) =>
      openProcess('redis', { sentinel: { ...set.options, servers: set.options.servers.slice(0, 1) } }, { prefix });
    const [running, ended] = [open('a'), open('b')];
    for (const { cache } of [running, ended]) await fill(cache);
    await fallBehind(replica, master);
    for (const { cache } of [running, ended]) await invalidate(cache);
    await ended.caches.close();
    await set.failover();
    await expectInvalidated(open('b').cache);
    await expectInvalidated(running.cache, running.recover);
  });

  test('makes up for an invalidation that the old master took after the new one was in use', async () => {
    const set = await temporary(startRedisSentinel());
    const [master, replica] = set.nodes;
    const late = openProcess('redis', { sentinel: { ...set.options, servers: set.options.servers.slice(0, 1) } });
    await late.cache.set('key', 'first');
    await replica.command('replicaof', 'no', 'one');
    const early = openProcess('redis', { url: replica.url });
    await early.cache.set('key', 'old');
    await late.cache.remove('key');
    expect(await early.cache.get('key')).toBe('old');

    await set.sentinels[0].command('sentinel', 'remove', set.options.name);
    await set.sentinels[0].command('sentinel', 'monitor', set.options.name, replica.host, replica.port, 2);
    await master.follow(replica);
    await late.clock.advance(2);
    await until('the flush', async () => (await early.cache.get('key')) === undefined);
  });

  test('brings nothing back in a Cluster, nor does the restart of any one node', async () => {
    const cluster = await temporary(startRedisCluster());
    const open = (prefix) => openProcess('redis', { cluster: cluster.addresses }, { prefix });
    const running = open('a');
    async function loseInvalidations(before, after) {
      const ended = open('b');
      const singles = ONE_BY_ONE.map((prefix) => open(prefix).cache);
      for (const cache of singles) await cache.set('key', 'old', { tags: ['tag'] });
      for (const { cache } of [running, ended]) await fill(cache);
      await before();
      for (const { cache } of [running, ended]) await invalidate(cache);
      for (const cache of singles) await cache.flushByTag('tag');
      await ended.caches.close();
      await after();
      await expectInvalidated(open('b').cache);
      for (const prefix of ONE_BY_ONE) expect(await open(prefix).cache.get('key')).toBeUndefined();
      await expectInvalidated(running.cache, async () => {
        await running.clock.advance(2);
        await running.cache.getMany(KEYS);
        await running.recover();
      });
    }

    for (const node of cluster.nodes.slice(0, 2)) {
      await loseInvalidations(
        () => node.command('save'),
        () => node.restart().then(cluster.whenHealthy),
      );
    }
    const master = cluster.nodes[2];
    const replica = await cluster.addReplica(master);
    await loseInvalidations(
      () => fallBehind(replica, master),
      async () => {
        await replica.command('cluster', 'failover', 'takeover');
        for (const node of cluster.nodes) {
          await until(
            'the new map',
            async () => !(await node.command('cluster', 'slots')).includes(`16383\n${master.host}\n${master.port}\n`),
          );
        }
      },
    );
  });
});
