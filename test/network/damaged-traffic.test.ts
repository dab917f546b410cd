import { isInstalled, until, type ServerProcess } from '@unstale/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { NETWORK_BACKENDS, openProcess, proxyTo, uniquePrefix } from './helpers.js';

/** Redis holds back the rejection of a write whose fate is unknown for this long, in real time. */
const WRITE_TIMEOUT = 3;

for (const { backend, start, optionsFor } of NETWORK_BACKENDS) {
  describe.runIf(isInstalled(backend))(`${backend} behind a bad network`, () => {
    let server: ServerProcess;
    beforeAll(async () => {
      server = await start();
      return () => server.stop();
    });

    async function setUp(options = {}) {
      const proxy = await proxyTo(server);
      const shared = uniquePrefix();
      const own = openProcess(backend, { ...optionsFor(proxy.address), ...options }, shared);
      return { proxy, ...own, other: openProcess(backend, optionsFor(server.address), shared).cache };
    }

    test.for([1000, 900_000])('takes half a reply of %i bytes for a miss, and reads on', async (size) => {
      const { proxy, cache, errors } = await setUp();
      const values = { a: 'a'.repeat(size), b: 'b'.repeat(size) };
      await cache.setMany(values);
      for (let round = 0; round < 5; round++) {
        void proxy.cutNextReply(500);
        expect(await cache.get('a')).toBeUndefined();
        expect(await cache.getMany(['b', 'a'])).toEqual([values.b, values.a]);
      }
      expect(errors.map(({ code }) => code)).toEqual(Array(5).fill('BACKEND_UNAVAILABLE'));
    });

    test('does not send a write again when its reply is lost', async () => {
      const { proxy, cache, other, recover } = await setUp({ timeout: WRITE_TIMEOUT });
      await other.set('key', 'old');
      await cache.get('key');
      let sent = 0;
      proxy.onRequest = (data) => (sent += data.toString('latin1').split('the new value').length - 1);

      const lost = proxy.loseNextReply();
      const write = expect(cache.set('key', 'the new value')).rejects.toMatchObject({ code: 'SET_UNCONFIRMED' });
      await lost;
      await other.remove('key');
      await write;
      await recover();
      expect(await other.get('key')).toBeUndefined();
      expect(sent).toBe(1);
    });

    test('keeps a write that timed out from landing after a later remove', async () => {
      const { proxy, cache, other, clock, recover } = await setUp({ timeout: WRITE_TIMEOUT });
      await cache.set('key', 'old');
      proxy.hold('requests', { openOnly: true });
      const write = expect(cache.set('key', 'late')).rejects.toMatchObject({ code: 'SET_UNCONFIRMED' });
      await until('the write to leave', () => proxy.heldBytes > 0);
      const writeBytes = proxy.heldBytes;
      await clock.advance(WRITE_TIMEOUT);
      await write;
      if (backend === 'memcached') await until('its delete', () => proxy.heldBytes > writeBytes);

      await recover();
      await other.remove('key');
      proxy.release();
      await until('the server to finish with the old connection', () => proxy.openConnections === 1);
      expect(await other.get('key')).toBeUndefined();
    });

    test('gives each of many overlapping calls its own delayed reply', async () => {
      const { proxy, cache, clock } = await setUp();
      await cache.setMany(Array.from({ length: 100 }, (_, index) => [`read ${index}`, index] as const));
      proxy.hold('replies');
      const calls = [];
      for (let index = 0; index < 100; index++) {
        calls.push(cache.get(`read ${index}`), cache.set(`written ${index}`, -index));
        await clock.advance(0);
      }
      proxy.release();
      expect(await Promise.all(calls)).toEqual(Array.from({ length: 100 }, (_, index) => [index, undefined]).flat());
      expect(await cache.get('written 42')).toBe(-42);
    });

    test('shares one connection between caches, and makes one request of the reads of a tick', async () => {
      const { proxy, cache, caches } = await setUp();
      const keys = Array.from({ length: 20 }, (_, index) => `key ${index}`);
      await Promise.all(keys.map((key) => cache.set(key, key, { tags: ['a', 'b', 'c'] })));
      await caches.getCache('second').set('key', 1);
      let packets = 0;
      proxy.onRequest = () => packets++;
      expect(await Promise.all(keys.map((key) => cache.get(key)))).toEqual(keys);
      expect({ packets, connections: proxy.connections }).toEqual({ packets: 1, connections: 1 });

      await cache.set('key 0', 'again', { tags: ['a', 'b', 'c'] });
      expect(packets).toBe(2);
      await caches.close();
      await until('the connection to close', () => proxy.openConnections === 0);
    });

    test('applies calls in the order they were made, also while connecting', async () => {
      const { cache } = await setUp();
      await Promise.all([
        cache.set('a', 1),
        cache.remove('a'),
        cache.remove('b'),
        cache.set('b', 1),
        cache.set('b', 2),
      ]);
      expect(await cache.getMany(['a', 'b'])).toEqual([undefined, 2]);
    });

    test('keeps the bound of a local layer when the network is silent', async () => {
      const proxy = await proxyTo(server);
      const settings = { ...uniquePrefix(), local: { maxStaleness: 2 } };
      const writer = openProcess(backend, optionsFor(server.address), settings).cache;
      const { cache, clock, pass } = openProcess(backend, optionsFor(proxy.address), settings);
      await writer.set('key', 'old');
      await until('a local copy', async () => {
        let packets = 0;
        proxy.onRequest = () => packets++;
        return (await cache.get('key')) === 'old' && packets === 0;
      });
      proxy.hold('replies');
      await writer.remove('key');
      await clock.advance(2);
      expect(await pass(cache.get('key'))).toBeUndefined();
    });
  });
}
