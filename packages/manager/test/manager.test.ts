import { createCacheManager } from '@unstale/manager';
import { ManualClock } from '@unstale/testing';
import { expect, test, vi } from 'vitest';

const memory = (...groups) => ({ backend: 'transientMemory', groups });

async function filled(more = {}) {
  const caches = createCacheManager({
    cacheConfigurations: { ...more, a: memory('pages'), b: memory('system'), c: memory() },
  });
  const all = [...'abc'].map((name) => caches.getCache(name));
  for (const cache of all) await cache.setMany([{ key: 'x', value: 1, tags: ['tag'] }, ['y', 1]]);
  const left = async () =>
    Promise.all(all.map(async (cache) => (await cache.getMany(['x', 'y'])).filter(Boolean).length));
  return { caches, left };
}

test.each([
  [(caches) => caches.flushCaches(), [0, 0, 0]],
  [(caches) => caches.flushCachesInGroup('all'), [0, 0, 0]],
  [(caches) => caches.flushCachesInGroup('pages'), [0, 2, 2]],
  [(caches) => caches.flushCachesByTags(['tag']), [1, 1, 1]],
  [(caches) => caches.flushCachesInGroupByTags('system', ['tag']), [2, 1, 2]],
  [(caches) => caches.collectGarbage(), [2, 2, 2]],
])('%s', async (flush, expected) => {
  const { caches, left } = await filled();
  await flush(caches);
  expect(await left()).toEqual(expected);
});

test('an unknown group is an error', async () => {
  const { caches } = await filled();
  await expect(caches.flushCachesInGroup('page')).rejects.toThrow(/Did you mean "pages"/);
});

test('a broken cache is named, and does not stop the others being flushed', async () => {
  const { caches, left } = await filled({ broken: { backend: () => ({}) } });
  await expect(caches.flushCaches()).rejects.toThrow(/"broken" could not be flushed.*getMany/);
  expect(await left()).toEqual([0, 0, 0]);
});

test("warm-up runs the group's extensions in order, past one that fails", async () => {
  const ran = [];
  const extension = (name, group) => ({
    name,
    cacheConfigurations: { [name]: memory(group) },
    async warmup(caches, asked) {
      await caches.getCache(name).set('key', asked);
      ran.push(name);
      if (name === 'bad') throw new Error('no data');
    },
  });
  const caches = createCacheManager({ extensions: [extension('bad', 'system'), extension('good', 'pages')] });
  await caches.warmup('pages');
  expect(await caches.getCache('good').get('key')).toBe('pages');
  await expect(caches.warmup()).rejects.toThrow(/Extension "bad" could not warm up: no data/);
  expect(ran).toEqual(['good', 'bad', 'good']);
});

test.each([false, true])('counts and announces what happens (includeKeys: %s)', async (includeKeys) => {
  const clock = new ManualClock();
  const caches = createCacheManager({ clock, includeKeys, cacheConfigurations: { a: memory() } });
  const events = [];
  for (const name of ['hit', 'miss', 'load', 'stale', 'invalidation'])
    caches.on(name, (event) => events.push([name, event]));
  const cache = caches.getCache('a');
  const load = (loader) => cache.getOrSet('private', loader, { lifetime: 1, staleIfError: 9 });
  await load(() => 1);
  await load(() => 2);
  await clock.advance(2);
  await load(() => Promise.reject(new Error('down')));
  await cache.remove('private');
  expect(events.map(([name]) => name).join(' ')).toBe('miss load hit miss load stale invalidation');
  for (const event of events) expect(JSON.stringify(event).includes('private')).toBe(includeKeys);
  expect(caches.stats().a).toMatchObject({ hits: 1, misses: 2, loads: 2, staleServes: 1, errors: 1, invalidations: 1 });
});

test('a listener that throws breaks nothing, and one that was removed hears nothing', async () => {
  const { caches } = await filled();
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const remove = caches.on('hit', () => JSON.parse('{'));
  expect(await caches.getCache('a').get('x')).toBe(1);
  remove();
  await caches.getCache('a').get('x');
  expect(warn).toHaveBeenCalledOnce();
  warn.mockRestore();
});

test('close may be repeated, and ends every use', async () => {
  const { caches } = await filled();
  const cache = caches.getCache('a');
  await Promise.all([caches.close(), caches.close()]);
  for (const use of [
    () => cache.get('x'),
    () => cache.set('x', 1),
    () => caches.flushCaches(),
    async () => caches.getCache('a'),
  ]) {
    await expect(use()).rejects.toMatchObject({ code: 'CLOSED' });
  }
});
