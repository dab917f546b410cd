import { ManualClock } from '@unstale/testing';
import Keyv from 'keyv6';
import { createCacheManager } from 'unstale';
import { createKeyvStore } from 'unstale/keyv';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';

let clock, cache;
beforeEach(() => {
  clock = new ManualClock();
  const caches = createCacheManager({ clock, cacheConfigurations: { store: { backend: 'transientMemory' } } });
  cache = caches.getCache('store');
  return () => caches.close();
});

const open = (namespace) => new Keyv({ store: createKeyvStore(cache), namespace });

it('clears its own namespace, and nothing else', async () => {
  const all = [open('a'), open('b'), open(undefined)];
  await Promise.all([...all.map((keyv, index) => keyv.set('key', index)), cache.set('key', 'own')]);
  const read = () => Promise.all([...all, cache].map((one) => one.get('key')));
  await open('a').clear();
  expect(await read()).toEqual([undefined, 1, 2, 'own']);
  await all[2].clear();
  expect(await read()).toEqual([undefined, 1, undefined, 'own']);
});

it('stores, expires and deletes several keys', async () => {
  const keyv = open('a');
  const entries = [
    { key: 'brief', value: 0, ttl: 600_000 },
    { key: 'lasting', value: false },
  ];
  expect(await keyv.setMany(entries)).toEqual([true, true]);
  expect(await keyv.getMany(['brief', 'lasting', 'none'])).toEqual([0, false, undefined]);
  await clock.advance(601);
  expect(await keyv.hasMany(['brief', 'lasting'])).toEqual([false, true]);
  await keyv.deleteMany(['lasting']);
  expect(await keyv.has('lasting')).toBe(false);
});

it('warns when instances share a store', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const store = createKeyvStore(cache);
  const [first] = ['a', 'b'].map((namespace) => new Keyv({ store, namespace }));
  await first.set('key', 1);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('give each its own store'), 'UnstaleWarning']]);
});
