import assert from 'node:assert/strict';
import { untracked, type Cache } from '@unstale/core';
import type { CacheFixture, Cases } from './cache-fixture.js';
import { deferred, mustNotLoad, PausedLoader } from './paused-loader.js';

const tags = ['tag'];

const INVALIDATIONS: Record<string, (parts: Cache) => Promise<void>> = {
  remove: (parts) => parts.remove('part'),
  set: (parts) => parts.set('part', 'set'),
  flushByTag: (parts) => parts.flushByTag('tag'),
  flush: (parts) => parts.flush(),
};

/** Two caches of one manager, and the same two as another process sees them. */
function open(fixture: CacheFixture, changes: object = {}) {
  const here = fixture.manager(changes);
  const there = fixture.shared ? fixture.manager() : here;
  const [pages, parts] = [here.getCache('main'), here.getCache('main:2')];
  return { pages, parts, otherPages: there.getCache('main'), otherParts: there.getCache('main:2') };
}

const casesFor = (name: string, invalidate: (parts: Cache) => Promise<void>): Cases => ({
  async [`${name} of a part reaches the pages that loaded or read it, at any depth`](fixture) {
    const { pages, parts, otherPages, otherParts } = open(fixture);
    const part = () => parts.getOrSet('part', () => 'old', { tags });
    const section = () => pages.getOrSet('section', part);
    await pages.getOrSet('loaded', section);
    await pages.getOrSet('read', section);
    await pages.getOrSet('direct', () => parts.get('part'));
    const keys = ['section', 'loaded', 'read', 'direct'];
    assert.deepEqual(await otherPages.getMany(keys), ['old', 'old', 'old', 'old']);
    await invalidate(otherParts);
    await parts.set('part', 'old', { tags });
    for (const cache of [pages, otherPages]) assert.deepEqual((await cache.getMany(keys)).filter(Boolean), []);
  },

  async [`${name} of a part overtakes a page that is loading, which nobody then joins`](fixture) {
    const { pages, parts, otherParts } = open(fixture);
    await parts.set('part', 'old', { tags });
    const slow = new PausedLoader();
    const first = pages.getOrSet('page', async (context) => (await parts.get('part'), slow.load(context)));
    await slow.started;
    await invalidate(otherParts);
    assert.equal(await pages.getOrSet('page', () => 'new'), 'new');
    slow.finish('old');
    assert.deepEqual([await first, await pages.get('page')], ['old', 'new']);
  },

  async [`${name} of a part reaches a page that joined its load`](fixture) {
    const { pages, parts, otherParts } = open(fixture);
    const slow = new PausedLoader();
    const loading = parts.getOrSet('part', slow.load, { tags });
    await slow.started;
    const asked = deferred();
    const page = pages.getOrSet('page', () => (asked.resolve(), parts.getOrSet('part', mustNotLoad, { tags })));
    await asked.promise;
    for (let reads = 0; reads < 4; reads++) await parts.get('part');
    slow.finish('old');
    assert.deepEqual([await loading, await page, await pages.get('page')], ['old', 'old', 'old']);
    await invalidate(otherParts);
    assert.equal(await pages.get('page'), undefined);
  },

  async [`${name} of a part shows at once in the local copy of a page`](fixture) {
    const { pages, parts } = open(fixture, { local: { maxStaleness: 100 } });
    await pages.getOrSet('page', () => parts.getOrSet('part', () => 'old', { tags }));
    assert.deepEqual([await pages.get('page'), await pages.get('page')], ['old', 'old']);
    await invalidate(parts);
    assert.equal(await pages.get('page'), undefined);
  },
});

export const dependencyCases: Cases = {
  ...Object.fromEntries(Object.entries(INVALIDATIONS).flatMap(([name, run]) => Object.entries(casesFor(name, run)))),

  async 'a page that found a part missing is invalidated when the part appears'(fixture) {
    const { pages, parts, otherParts } = open(fixture);
    const fallback = () => 'none';
    const readers: Record<string, (key: string) => Promise<unknown>> = {
      get: (key) => parts.get(key),
      undefined: (key) => parts.getOrSet(key, () => undefined),
      failed: (key) => parts.getOrSet(key, () => Promise.reject(new Error('down'))).catch(fallback),
    };
    for (const [way, read] of Object.entries(readers)) {
      for (const appear of ['set', 'load']) {
        const key = `${way} ${appear}`;
        await pages.getOrSet(key, () => read(key).then(fallback));
        await otherParts.getOrSet(key, () => undefined);
        assert.equal(await pages.get(key), 'none', key);
        await (appear === 'set' ? otherParts.set(key, 1) : otherParts.getOrSet(key, () => 1));
        assert.equal(await pages.get(key), undefined, key);
        await otherParts.remove(key);
        assert.equal(await pages.get(key), undefined, key);
      }
    }
  },

  async 'a page expires no later than its parts'(fixture) {
    const { pages, parts } = open(fixture);
    await parts.set('read', 1, { lifetime: 100 });
    await pages.getOrSet('read', () => parts.get('read'), { lifetime: 0 });
    await pages.getOrSet('loaded', () => parts.getOrSet('loaded', ({ setLifetime }) => (setLifetime(200), 2)));
    fixture.advanceClock(90);
    assert.deepEqual(await pages.getMany(['read', 'loaded']), [1, 2]);
    fixture.advanceClock(11);
    assert.deepEqual(await pages.getMany(['read', 'loaded']), [undefined, 2]);
    fixture.advanceClock(100);
    assert.equal(await pages.get('loaded'), undefined);
  },

  async 'other keys, other tags, untracked reads and garbage collection leave a page a hit'(fixture) {
    const { pages, parts, otherParts } = open(fixture);
    await parts.setMany({ part: 1, ignored: 2 }, { tags });
    await pages.getOrSet('page', async () => {
      await Promise.all([parts.getMany(['part', 'missing']), untracked(() => parts.get('ignored'))]);
      await Promise.all([otherParts.flushByTag('other'), pages.flushByTag('tag'), otherParts.set('other', 1)]);
      return 'page';
    });
    await Promise.all([otherParts.remove('ignored'), otherParts.getOrSet('other', () => 3), pages.set('part', 4)]);
    await Promise.all([otherParts.collectGarbage(), pages.collectGarbage()]);
    assert.equal(await pages.getOrSet('page', mustNotLoad), 'page');
  },

  async 'a loader that adds tags runs at most twice while other tags are flushed'(fixture) {
    const { pages, otherPages } = open(fixture);
    let runs = 0;
    const load = (cache: Cache) =>
      cache.getOrSet('page', async ({ addTags }) => {
        await otherPages.flushByTag('unrelated');
        addTags(tags);
        return ++runs;
      });
    for (let call = 0; call < 5; call++) await load(pages);
    assert.equal(runs, 2);
    await pages.flushByTag('tag');
    // The invalidated entry names the tag, so a process that has never run the loader needs one run.
    assert.deepEqual([await load(otherPages), await load(pages)], [3, 3]);
  },

  async 'a loader that waits for its own key fails, and frees the key'(fixture) {
    const { pages, parts, otherPages } = open(fixture);
    const page = (): Promise<unknown> => pages.getOrSet('page', () => parts.getOrSet('part', page));
    await assert.rejects(page(), { code: 'LOADER_CYCLE', message: /"page" .* needs "part" .* needs "page"/ });
    assert.equal(await otherPages.getOrSet('page', () => 1, { timeout: 4 }), 1);
  },
};
