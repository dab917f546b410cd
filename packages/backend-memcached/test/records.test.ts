import { randomBytes } from 'node:crypto';
import { memcachedBackend } from '@unstale/backend-memcached';
import { isInstalled, startMemcached, until } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { openBackend, openProcess, proxyTo, temporary } from '../../../test/network/helpers.js';
import { expiryFor } from '../src/write.js';

const DAY = 86_400;

test.for([
  [0, 0],
  [0.001, 3],
  [1, 3],
  [59.5, 62],
  [30 * DAY - 2, 30 * DAY],
  [30 * DAY, 0],
  [400 * DAY, 0],
])('a lifetime of %d s is the expiry %d', ([lifetime, expiry]) => {
  expect(expiryFor(lifetime!)).toBe(expiry);
});

async function setUp(args: string[] = []) {
  const server = await temporary(startMemcached({ args }));
  const proxy = await proxyTo(server);
  return { server, proxy, ...openBackend(memcachedBackend, { servers: [proxy.address] }) };
}

describe.runIf(isInstalled('memcached'))('large values', () => {
  test.for([500_000, 500_001, 2 ** 20, 5_000_000])('stores, swaps and deletes %i bytes', async (size) => {
    const { get, set, swap } = await setUp();
    const [first, second] = [randomBytes(size), randomBytes(size)];
    await set('key', first);
    expect((await get('key'))?.equals(first)).toBe(true);
    expect(await swap('key', second, second)).toBe(false);
    expect(await swap('key', undefined, second)).toBe(false);
    expect(await swap('key', first, second)).toBe(true);
    expect((await get('key'))?.equals(second)).toBe(true);
    expect(await swap('key', second, undefined)).toBe(true);
    expect(await get('key')).toBeUndefined();
  });

  test('takes a lost chunk for a miss, and loads again', async () => {
    const { server, proxy } = await setUp();
    const { cache } = openProcess('memcached', { servers: [proxy.address] });
    let traffic = '';
    proxy.onRequest = (data) => (traffic += data.toString('latin1'));
    await cache.set('key', ' '.repeat(2_000_000));
    expect(await server.command(`delete ${/unstale:test:main:key\^[\w-]+\^2/.exec(traffic)![0]}`)).toBe('DELETED');
    expect(await cache.getOrSet('key', () => 'loaded')).toBe('loaded');
    expect(await cache.get('key')).toBe('loaded');
    // The entry and two tokens: the other chunks have gone too.
    expect(await server.command('stats')).toContain('STAT curr_items 3\r');
  });

  test('never mixes the chunks of writes that race', async () => {
    const { server, get } = await setUp();
    const writers = ['a', 'b', 'c'].map(async (letter) => {
      const { set } = openBackend(memcachedBackend, { servers: [server.address] });
      for (let round = 0; round < 3; round++) {
        await set('key', letter.repeat(1_200_000));
        const value = (await get('key'))!;
        expect(value.equals(Buffer.alloc(1_200_000, value[0]))).toBe(true);
      }
    });
    await Promise.all(writers);
  });
});

describe.runIf(isInstalled('memcached'))('compare-and-set', () => {
  test('takes one request for a Buffer that was read or swapped in', async () => {
    const { proxy, get, set, swap } = await setUp();
    await set('key', 'first');
    const [read, written] = [await get('key'), Buffer.from('second')];
    let packets = 0;
    proxy.onRequest = () => packets++;
    expect([await swap('key', read, written), await swap('key', written, undefined)]).toEqual([true, true]);
    expect(packets).toBe(2);
  });

  test('compares bytes, not versions', async () => {
    const { get, set, swap } = await setUp();
    await set('key', 'same');
    const read = await get('key');
    await set('key', 'same');
    expect(await swap('key', read, Buffer.from('next'))).toBe(true);
  });

  test('is not fooled by a restarted server that gives out the same version again', async () => {
    const { server, proxy, get, set, swap } = await setUp();
    const version = async () => /VALUE key \d+ \d+ (\d+)/.exec(await server.command('gets key'))![1];
    await set('key', 'old');
    const [read, oldVersion] = [await get('key'), await version()];
    await server.restart();
    await until('a new connection', () =>
      get('key').then(
        () => proxy.connections === 2,
        () => false,
      ),
    );
    await set('key', 'new');
    expect(await version()).toBe(oldVersion);
    expect(await swap('key', read, Buffer.from('late'))).toBe(false);
  });

  test('refuses a server that has it switched off', async () => {
    const { get, set, swap } = await setUp(['-C']);
    await set('key', 'value');
    await expect(swap('key', await get('key'), undefined)).rejects.toThrow('Start it without -C');
  });
});
