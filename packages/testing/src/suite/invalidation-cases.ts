import assert from 'node:assert/strict';
import type { Cache } from '@unstale/core';
import { mustNotLoad, PausedLoader } from './paused-loader.js';
import type { Cases } from './cache-fixture.js';

const tags = ['other', 'tag'];
const grace = { tags, lifetime: 100, staleWhileRevalidate: 1000, staleIfError: 1000 };

/** Each invalidates `key`, after which a read gives `left`. */
const INVALIDATIONS: Record<string, { run: (cache: Cache) => Promise<void>; left?: string }> = {
  remove: { run: (cache) => cache.remove('key') },
  set: { run: (cache) => cache.set('key', 'set'), left: 'set' },
  flushByTag: { run: (cache) => cache.flushByTag('tag') },
  flush: { run: (cache) => cache.flush() },
};

const casesFor = (name: string, { run, left }: (typeof INVALIDATIONS)[string]): Cases => ({
  async [`${name} shows at once in every process, and the next set is a hit`](fixture) {
    const other = fixture.other();
    for (let round = 0; round < 5; round++) {
      await fixture.cache.set('key', round, { tags });
      assert.deepEqual([await fixture.cache.get('key'), await other.get('key')], [round, round]);
      await run(round % 2 ? other : fixture.cache);
      assert.deepEqual([await fixture.cache.get('key'), await other.get('key')], [left, left]);
    }
  },

  async [`${name} overtakes a running loader, which nobody then joins`](fixture) {
    const slow = new PausedLoader();
    const first = fixture.cache.getOrSet('key', slow.load, { tags });
    await slow.started;
    await run(fixture.other());
    assert.equal(await fixture.cache.getOrSet('key', () => 'new', { tags }), left ?? 'new');
    slow.finish('old');
    assert.equal(await first, 'old');
    assert.equal(await fixture.cache.get('key'), left ?? 'new');
  },

  async [`${name} covers a tag that the loader adds afterwards`](fixture) {
    const slow = new PausedLoader();
    const first = fixture.cache.getOrSet('key', slow.load);
    const { addTags } = await slow.started;
    await run(fixture.other());
    const second = fixture.cache.getOrSet('key', () => undefined);
    await fixture.cache.get('key');
    addTags(tags);
    slow.finish('old');
    assert.deepEqual([await first, await second, await fixture.cache.get('key')], ['old', left, left]);
  },

  async [`${name} ends the stale periods and overtakes a background refresh`](fixture) {
    await fixture.cache.getOrSet('key', () => 'old', grace);
    fixture.advanceClock(200);
    const refresh = new PausedLoader();
    assert.equal(await fixture.cache.getOrSet('key', refresh.load, grace), 'old');
    await refresh.started;
    await run(fixture.other());
    refresh.finish('refreshed');
    const failing = () =>
      fixture.cache.getOrSet('key', () => Promise.reject(new Error('down')), grace).catch(() => undefined);
    assert.deepEqual([await failing(), await failing(), await fixture.cache.get('key')], [left, left, left]);
  },

  async [`${name} during a failing load leaves nothing for staleIfError`](fixture) {
    const options = { tags, lifetime: 100, staleIfError: 1000 };
    await fixture.cache.getOrSet('key', () => 'old', options);
    fixture.advanceClock(200);
    const slow = new PausedLoader();
    const result = fixture.cache.getOrSet('key', slow.load, options).catch(() => undefined);
    await slow.started;
    await run(fixture.other());
    slow.fail(new Error('down'));
    assert.equal(await result, left);
  },

  async [`${name} wins over an earlier set that was not awaited`](fixture) {
    await fixture.cache.set('warm', 1, { tags });
    // The remembered tokens are now wrong, so the set needs a second attempt.
    await fixture.other().flush();
    await Promise.all([fixture.cache.set('key', 'old', { tags }), run(fixture.cache)]);
    assert.equal(await fixture.cache.get('key'), left);
  },
});

export const invalidationCases: Cases = {
  ...Object.fromEntries(Object.entries(INVALIDATIONS).flatMap(([name, way]) => Object.entries(casesFor(name, way)))),

  async 'a tag flush takes the entries that have any of the tags, and only by their current tags'({ cache }) {
    await cache.set('retagged', 0, { tags: ['a'] });
    const tagsByKey = { a: ['a'], bc: ['b', 'c'], c: ['c'], none: [], retagged: ['c'] };
    await cache.setMany(Object.entries(tagsByKey).map(([key, tags]) => ({ key, value: key, tags })));
    await cache.flushByTags(['a', 'b', 'unused']);
    assert.deepEqual((await cache.getMany(Object.keys(tagsByKey))).filter(Boolean), ['c', 'none', 'retagged']);
  },

  async 'an entry does not come back when its tag is used again'({ cache }) {
    await cache.set('old', 1, { tags });
    await cache.flushByTag('tag');
    await cache.set('new', 2, { tags });
    assert.deepEqual(await cache.getMany(['old', 'new']), [undefined, 2]);
  },

  async 'tags that a loader adds are stored'({ cache }) {
    await cache.getOrSet('key', ({ addTags }) => (addTags('a', ['b']), 1), { tags });
    assert.equal(await cache.getOrSet('key', mustNotLoad, { tags }), 1);
    await cache.flushByTag('b');
    assert.equal(await cache.get('key'), undefined);
  },

  async 'an unrelated flush does not waste a load'({ cache }) {
    await cache.getOrSet('key', () => cache.flushByTag('unrelated').then(() => 1), { tags });
    assert.equal(await cache.get('key'), 1);
  },

  async 'a long-lived entry outlives the brief ones that shared its tags'(fixture) {
    await fixture.cache.set('brief', 1, { tags, lifetime: 100 });
    await fixture.other().set('lasting', 2, { tags, lifetime: 0 });
    await fixture.cache.set('brief', 1, { tags, lifetime: 200 });
    fixture.advanceClock(1e6);
    await fixture.cache.collectGarbage();
    assert.deepEqual(await fixture.cache.getMany(['brief', 'lasting']), [undefined, 2]);
  },
};
