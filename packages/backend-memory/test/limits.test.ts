import { createCacheManager } from '@unstale/manager';
import { mustNotLoad, PausedLoader } from '@unstale/testing';
import { expect, test } from 'vitest';

function open(options, backend = 'transientMemory') {
  const caches = createCacheManager({ cacheConfigurations: { main: { backend, options } } });
  return { cache: caches.getCache('main'), stats: () => caches.stats().main };
}

const keys = (name, count) => Array.from({ length: count }, (_, index) => `${name} ${index}`);
const held = async (cache, list) => (await cache.getMany(list)).filter(Boolean).length;

test('maxEntries counts entries, not their tags, and spares what was read', async () => {
  const { cache, stats } = open({ maxEntries: 3 });
  for (const key of 'abc') await cache.set(key, key, { tags: [key, 'all'] });
  await cache.get('a');
  await cache.set('d', 'd');
  expect(await cache.getMany([...'abcd'])).toEqual(['a', undefined, 'c', 'd']);
  expect(stats().evictions).toBe(1);
});

test('maxBytes bounds what is held, and the newest entry always stays', async () => {
  const { cache } = open({ maxBytes: 100_000 });
  const all = keys('key', 2000);
  for (const key of all) {
    await cache.set(key, 'x'.repeat(1000), { tags: [key] });
    expect(await cache.has(key)).toBe(true);
  }
  expect(await held(cache, all)).toBeGreaterThan(30);
  expect(await held(cache, all)).toBeLessThan(100);
});

test('a scan does not push out the working set or its tags', async () => {
  const { cache } = open({ maxEntries: 100 });
  const hot = keys('hot', 50);
  for (const key of [...hot, ...hot, ...keys('scan', 20_000)]) await cache.getOrSet(key, () => 1, { tags: [key] });
  expect(await held(cache, hot)).toBe(50);
});

test('the room of flushed entries is found again without evicting live ones', async () => {
  const { cache, stats } = open({ maxEntries: 2000 });
  await cache.set('kept', 1);
  for (let round = 0; round < 20; round++) {
    for (const key of keys(`round ${round}`, 500)) await cache.set(key, 1, { tags: ['tag'] });
    await cache.flushByTag('tag');
  }
  expect([await cache.get('kept'), stats().evictions]).toEqual([1, 0]);
});

test('a batch of entries with a tag each is held whole', async () => {
  const { cache } = open({});
  const all = keys('key', 10_000);
  await cache.setMany(all.map((key) => ({ key, value: 1, tags: [key] })));
  expect(await held(cache, all)).toBe(all.length);
});

test('copy: false shares the object, and still refuses functions', async () => {
  const { cache } = open({ copy: false });
  for (const value of [{}, new Map()]) {
    await cache.set('key', value);
    expect(await cache.get('key')).toBe(value);
  }
  await expect(cache.set('key', { run() {} })).rejects.toMatchObject({ code: 'INVALID_VALUE' });
});

test('the null backend takes every call and keeps nothing', async () => {
  const { cache } = open({}, 'null');
  await cache.set('key', 1, { tags: ['tag'] });
  expect([await cache.get('key'), await cache.getOrSet('key', () => 2), await cache.has('key')]).toEqual([
    undefined,
    2,
    false,
  ]);
  await Promise.all([cache.flush(), cache.flushByTag('tag'), cache.remove('key'), cache.collectGarbage()]);
});

test('a running loader is not evicted, and one that finds nothing evicts no entry', async () => {
  const { cache } = open({ maxEntries: 2 });
  const slow = new PausedLoader();
  const first = cache.getOrSet('slow', slow.load);
  await slow.started;
  for (const key of keys('key', 20)) await cache.set(key, 1);
  await cache.getOrSet('absent', () => undefined);
  expect(await held(cache, keys('key', 20))).toBe(2);
  const second = cache.getOrSet('slow', mustNotLoad);
  slow.finish('value');
  expect([await first, await second, await cache.get('slow')]).toEqual(['value', 'value', 'value']);
  expect(await held(cache, keys('key', 20))).toBe(1);
});

test.each([
  ['the gaps below numeric keys', () => ({ 900: 1 })],
  [
    'a new order of familiar names',
    (index) => Object.fromEntries(keys('name', 40).map((_, at) => [`n${(at + index) % 199}`, 1])),
  ],
])('maxBytes counts %s', async (_name, valueOf) => {
  const { cache } = open({ maxBytes: 100_000 });
  const all = keys('key', 150);
  for (const [index, key] of all.entries()) await cache.set(key, valueOf(index));
  expect(await held(cache, all)).toBeLessThan(30);
});

test('maxBytes counts the objects in a shared Map', async () => {
  const { cache } = open({ maxBytes: 100_000, copy: false });
  const all = keys('key', 100);
  for (const key of all) await cache.set(key, new Map(Array.from({ length: 100 }, (_, id) => [id, {}])));
  expect(await held(cache, all)).toBeLessThan(15);
});

test('a loader that adds a tag is stored, however many tags come and go meanwhile', async () => {
  const { cache } = open({ maxBytes: 100_000 });
  const slow = new PausedLoader();
  const loading = cache.getOrSet('slow', slow.load);
  (await slow.started).addTags('added');
  for (const key of keys('key', 500)) await cache.set(key, 1, { tags: [key] });
  slow.finish('value');
  expect([await loading, await cache.get('slow')]).toEqual(['value', 'value']);
});
