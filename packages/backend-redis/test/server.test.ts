import { performance } from 'node:perf_hooks';
import { redisBackend } from '@unstale/backend-redis';
import { ServerClock } from '@unstale/core';
import { isInstalled, startRedis, until } from '@unstale/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openBackend, openProcess, proxyTo, temporary } from '../../../test/network/helpers.js';
import { readRecords, setRecord } from '../src/commands/plain-commands.js';
import { writeRecords } from '../src/commands/write-script.js';
import { RedisConnection } from '../src/wire/redis-connection.js';
import { ControlConnection } from '../src/wire/control-connection.js';

describe.runIf(isInstalled('redis'))('on the server', () => {
  test('leaves other data alone, and never lists or empties it', async () => {
    const server = await temporary(startRedis());
    await server.command('set', 'foreign', 'stays');
    const { cache, caches } = openProcess('redis', { url: server.url });
    await cache.set('key', 1, { tags: ['tag'] });
    await cache.flushByTag('tag');
    await caches.flushCaches();
    await caches.collectGarbage();
    const used = await server.command('info', 'commandstats');
    expect(used).toContain('cmdstat_del');
    expect(used).not.toMatch(/cmdstat_(keys|scan|flushdb|flushall):/);
    expect(await server.command('get', 'foreign')).toBe('stays');
  });

  test('keeps no bookkeeping once its entries have expired', async () => {
    const server = await temporary(startRedis());
    const { cache } = openProcess('redis', { url: server.url });
    const entries = Array.from({ length: 10_000 }, (_, value) => ({
      key: `${value}`,
      value,
      tags: [`${value % 999}`],
    }));
    await cache.setMany(entries, { lifetime: 0.2 });
    await cache.getOrSet('loaded', () => 1, { tags: ['tag'], lifetime: 0.2 });
    await until('an empty server', async () => (await server.command('dbsize')) === '0');
    expect(Number(/expired_keys:(\d+)/.exec(await server.command('info', 'stats'))![1])).toBeGreaterThan(11_000);
  });

  test('rounds a lifetime up, also one under a millisecond', async () => {
    const server = await temporary(startRedis());
    const proxy = await proxyTo(server);
    const { set, get } = openBackend(redisBackend, { url: proxy.address });
    await get('key');
    const expiries: string[] = [];
    proxy.onRequest = (data) => expiries.push(String(data).split('\r\n').at(-2)!);
    for (const lifetime of [0.0001, 0.2501, 0]) await set('key', 'value', lifetime);
    expect(expiries).toEqual(['1', '251', '0']);
    expect(await server.command('ttl', 'key')).toBe('-1');
  });

  test('keeps writes in order after the script cache is emptied', async () => {
    const server = await temporary(startRedis());
    const { backend, swap, get } = openBackend(redisBackend, { url: server.url });
    await swap('other', undefined, Buffer.from('first'));
    await server.command('script', 'flush');
    await Promise.all([swap('key', undefined, Buffer.from('second')), backend.deleteMany(['key'])]);
    expect(await get('key')).toBeUndefined();
  });

  test('takes a key of another type for absent', async () => {
    const server = await temporary(startRedis());
    const { get, swap } = openBackend(redisBackend, { url: server.url });
    await server.command('rpush', 'key', 'item');
    expect(await get('key')).toBeUndefined();
    expect(await swap('key', undefined, Buffer.from('value'))).toBe(true);
  });

  test('goes on reading and invalidating when a full server refuses writes', async () => {
    const server = await temporary(startRedis());
    const { cache, breakerStates } = openProcess('redis', { url: server.url });
    await cache.setMany({ kept: 1, replaced: 2, removed: 3 });
    await server.command('config', 'set', 'maxmemory', 1);
    const refused = Promise.allSettled([1, 2, 3, 4].map((index) => cache.set(`new ${index}`, index)));
    await cache.remove('removed');
    await refused;
    for (let attempt = 0; attempt < 4; attempt++) await expect(cache.set('replaced', 9)).rejects.toThrow('allkeys-lru');
    expect(await cache.getOrSet('loaded', () => 4)).toBe(4);
    expect(await cache.getMany(['kept', 'replaced', 'removed'])).toEqual([1, undefined, undefined]);
    expect(breakerStates).toEqual([]);
  });
});

const record = { key: 'key', value: Buffer.from('value'), lifetime: 0 };

describe.runIf(isInstalled('redis')).each([
  ['plain commands', (connection: RedisConnection, deadline: number) => setRecord(connection, record, deadline)],
  ['the script', (connection: RedisConnection, deadline: number) => writeRecords(connection, [record], deadline)],
] as const)('the deadline of a write by %s', (_name, write) => {
  async function connect() {
    const { host, port } = await temporary(startRedis());
    const control = await ControlConnection.open({ endpoint: { host, port }, login: {} }, new AbortController().signal);
    const connection = new RedisConnection(control);
    onTestFinished(() => connection.close());
    return connection;
  }

  test('is enforced by the server', async () => {
    const connection = await connect();
    await expect(write(connection, performance.now() - 2)).rejects.toThrow('too late');
    expect(await readRecords(connection, ['key'])).toEqual([undefined]);
  });

  test('survives a jump of the clock', async () => {
    const connection = await connect();
    connection.clock.observe(Date.now() - 3_600_000, performance.now(), performance.now());
    await write(connection, performance.now() + 50_000);
    expect(await readRecords(connection, ['key'])).toEqual([record.value]);
    expect(connection.writes).toBeGreaterThan(1);
  });
});

test('a deadline is not shortened by a reply that was read late', () => {
  const clock = new ServerClock();
  clock.observe(1_000_001, 0, 2);
  clock.observe(1_000_011, 10, 5000);
  expect(clock.toServerTime(6000)).toBe(1_005_999);
});
