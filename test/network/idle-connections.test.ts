import { isInstalled, until } from '@unstale/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { NETWORK_BACKENDS, openProcess, proxyTo, TIMEOUT, uniquePrefix } from './helpers.js';

const DEATHS = {
  // The call is made before the event loop has had a turn, as after a pause.
  'was closed unnoticed': (proxy) => proxy.drop(),
  'is reset on use': (proxy) => proxy.resetOnNextRequest(),
  'went silent': (proxy) => proxy.hold('requests', { openOnly: true }),
};

const CALLS = {
  get: async (cache) => expect(await cache.get('key')).toBe('old'),
  flushByTag: async (cache) => (await cache.flushByTag('tag'), expect(await cache.get('key')).toBeUndefined()),
  set: async (cache) => (await cache.set('key', 'new'), expect(await cache.get('key')).toBe('new')),
  'several, in order': async (cache) => {
    await Promise.all([cache.remove('key'), cache.set('key', 'new'), cache.set('other', 1), cache.remove('other')]);
    expect(await cache.getMany(['key', 'other'])).toEqual(['new', undefined]);
  },
};

for (const { backend, start, optionsFor } of NETWORK_BACKENDS) {
  describe.runIf(isInstalled(backend))(`an idle connection to ${backend}`, () => {
    let server;
    beforeAll(async () => {
      server = await start();
      return () => server.stop();
    });

    async function setUp(settings = {}) {
      const proxy = await proxyTo(server);
      const opened = openProcess(backend, optionsFor(proxy.address), { ...uniquePrefix(), ...settings });
      await opened.cache.set('key', 'old', { tags: ['tag'] });
      return { proxy, ...opened };
    }

    describe.for(Object.keys(DEATHS))('that %s', (death) => {
      test.for(Object.keys(CALLS))('does not fail the first call: %s', async (call) => {
        const { proxy, cache, clock, errors } = await setUp();
        await clock.advance(1);
        DEATHS[death](proxy);
        const done = CALLS[call](cache);
        if (death === 'went silent')
          await until('the ping', () => proxy.heldBytes > 0).then(() => clock.advance(TIMEOUT / 4));
        await done;
        expect({ errors, connections: proxy.connections }).toEqual({ errors: [], connections: 2 });
      });
    });

    test('that was closed during a short pause does not fail a write', async () => {
      const { proxy, cache, clock } = await setUp();
      await clock.advance(0.01);
      proxy.drop();
      await CALLS.set(cache);
    });

    test('answers a hit in one round trip', async () => {
      const { proxy, cache, clock } = await setUp();
      await clock.advance(1);
      let packets = 0;
      proxy.onRequest = () => packets++;
      await CALLS.get(cache);
      expect({ packets, connections: proxy.connections }).toEqual({ packets: 1, connections: 1 });
    });

    test('is kept while the server is only slow', async () => {
      const { proxy, cache, clock, errors } = await setUp();
      await clock.advance(1);
      proxy.hold('replies');
      const done = CALLS.set(cache);
      await until('the ping', () => proxy.heldBytes > 0);
      await clock.advance(TIMEOUT / 2);
      proxy.release();
      await done;
      expect(errors).toEqual([]);
      await until('one connection', () => proxy.openConnections === 1);
    });

    test('is closed after 30 seconds, with the one for messages, and both come back', async () => {
      const { proxy, cache, clock, errors } = await setUp({ local: { maxStaleness: 1 } });
      const count = backend === 'redis' ? 2 : 1;
      await until('all connections', () => proxy.openConnections === count);
      await clock.advance(29);
      await CALLS.get(cache);
      await clock.advance(29);
      expect(proxy.openConnections).toBe(count);
      await clock.advance(1);
      await until('no connection', () => proxy.openConnections === 0);
      await CALLS.get(cache);
      await until('all connections again', () => proxy.openConnections === count);
      expect({ errors, connections: proxy.connections }).toEqual({ errors: [], connections: 2 * count });
    });
  });
}
