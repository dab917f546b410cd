import { ManualClock } from '@unstale/testing';
import { createCache } from 'cache-manager';
import Keyv from 'keyv';
import { createCacheManager } from 'unstale';
import { createKeyvStore } from 'unstale/keyv';
import { beforeEach, expect, it, vi } from 'vitest';

let clock, cache;
beforeEach(() => {
  clock = new ManualClock();
  const caches = createCacheManager({ clock, cacheConfigurations: { store: { backend: 'transientMemory' } } });
  cache = caches.getCache('store');
  return () => caches.close();
});

it('serves cache-manager', async () => {
  const manager = createCache({ stores: [new Keyv({ store: createKeyvStore(cache, { tags: ['users'] }) })] });
  const load = vi.fn(async () => ({ name: 'Ann' }));
  expect([await manager.wrap('ann', load), await manager.wrap('ann', load)]).toEqual([
    { name: 'Ann' },
    { name: 'Ann' },
  ]);
  expect(load).toHaveBeenCalledTimes(1);
  await cache.flushByTag('users');
  await manager.wrap('ann', load);
  expect(load).toHaveBeenCalledTimes(2);

  await manager.mset([
    { key: 'a', value: 0 },
    { key: 'b', value: false },
  ]);
  await manager.del('a');
  expect(await manager.mget(['a', 'b'])).toEqual([undefined, false]);
  await manager.clear();
  expect(await manager.get('b')).toBeUndefined();
});

it('counts a ttl in milliseconds, and keeps an entry without one', async () => {
  const keyv = new Keyv({ store: createKeyvStore(cache) });
  const entries = [
    { key: 'brief', value: 1, ttl: 90_000 },
    { key: 'lasting', value: 2 },
    { key: 'past', value: 3, ttl: -1 },
  ];
  expect(await keyv.setMany(entries)).toEqual([true, true, true]);
  await clock.advance(89);
  expect(await keyv.has(['brief', 'lasting', 'past'])).toEqual([true, true, false]);
  await clock.advance(86_400);
  expect(await keyv.get(['brief', 'lasting'])).toEqual([undefined, 2]);
});

it('keeps namespaces and other entries apart without key prefixes', async () => {
  const [a, b] = ['a', 'b'].map(
    (namespace) => new Keyv({ store: createKeyvStore(cache), namespace, useKeyPrefix: false }),
  );
  await Promise.all([a.set('key', 'a'), b.set('key', 'b'), cache.set('key', 'own')]);
  await a.clear();
  expect([await a.get('key'), await b.get('key'), await cache.get('key')]).toEqual([undefined, 'b', 'own']);
});

it('tells a key from one that starts with the namespace, and takes a number, without key prefixes', async () => {
  const keyv = new Keyv({ store: createKeyvStore(cache), namespace: 'user', useKeyPrefix: false });
  await Promise.all([keyv.set('user:1', 'long'), keyv.set(1, 'short')]);
  expect(await keyv.get(['user:1', '1'])).toEqual(['long', 'short']);
});

it('never clears too little when Keyv instances share a store', async () => {
  const store = createKeyvStore(cache);
  const first = new Keyv({ store, namespace: 'first' });
  await first.set('early', 1);
  new Keyv({ store, namespace: 'second' });
  expect(await first.get('early')).toBe(1);
  await first.clear();
  expect(await first.get('early')).toBeUndefined();

  await first.set('late', 2);
  await new Keyv({ store: createKeyvStore(cache), namespace: 'first' }).clear();
  expect(await first.get('late')).toBeUndefined();
});

it('refuses what is not a cache, and a misspelt option', () => {
  expect(() => createKeyvStore('store')).toThrow(/getCache/);
  expect(() => createKeyvStore(cache, { tag: ['a'] })).toThrow(/Did you mean "tags"/);
});
