import assert from 'node:assert/strict';
import { mustNotLoad, PausedLoader } from './paused-loader.js';
import type { Cases } from './cache-fixture.js';

const failure = new Error('The source is down.');
const failing = () => Promise.reject(failure);

export const loadingCases: Cases = {
  async 'runs one loader for many callers in several processes, and gives each a copy'(fixture) {
    const caches = [fixture.cache, fixture.other(), fixture.other()];
    const slow = new PausedLoader();
    const call = () => caches.flatMap((cache) => Array.from({ length: 20 }, () => cache.getOrSet('key', slow.load)));
    const early = call();
    await slow.started;
    const late = call();
    await Promise.all(caches.map((cache) => cache.get('key')));
    slow.finish({ n: 1 });
    const results = await Promise.all([...early, ...late]);
    assert.equal(slow.calls, 1);
    assert.equal(new Set(results).size, 120);
    for (const result of results) assert.deepEqual(result, { n: 1 });
  },

  async "returns a loader's undefined without storing it"({ cache }) {
    assert.equal(await cache.getOrSet('key', () => undefined), undefined);
    assert.equal(await cache.getOrSet('key', () => 1), 1);
  },

  async "shares a loader's error with those who joined it, and frees the key"(fixture) {
    const calls = [fixture.cache.getOrSet('key', failing), fixture.cache.getOrSet('key', mustNotLoad)];
    await Promise.all(calls.map((call) => assert.rejects(call, failure)));
    assert.equal(await fixture.other().getOrSet('key', () => 1, { timeout: 4 }), 1);
  },

  async 'times out, aborts the signal, and ignores the late value'(fixture) {
    const slow = new PausedLoader();
    const impatient = assert.rejects(fixture.cache.getOrSet('key', slow.load, { timeout: 1 }), {
      code: 'LOAD_TIMEOUT',
    });
    const { signal } = await slow.started;
    const patient = fixture.cache.getOrSet('key', () => 'second');
    await impatient;
    assert.equal(signal.aborted, true);
    slow.finish('late');
    assert.deepEqual([await patient, await fixture.cache.get('key')], ['second', 'second']);
  },

  async 'serves an expired value while one refresh runs'(fixture) {
    const options = { lifetime: 100, staleWhileRevalidate: 100 };
    await fixture.cache.getOrSet('key', () => 'old', options);
    fixture.advanceClock(150);
    const refresh = new PausedLoader();
    assert.equal(await fixture.cache.getOrSet('key', refresh.load, options), 'old');
    await refresh.started;
    for (const cache of [fixture.cache, fixture.other()])
      assert.equal(await cache.getOrSet('key', refresh.load, options), 'old');
    assert.equal(await fixture.cache.get('key'), undefined);
    const waiting = fixture.cache.getOrSet('key', mustNotLoad);
    refresh.finish('new');
    assert.deepEqual([await waiting, refresh.calls], ['new', 1]);
    fixture.advanceClock(201);
    assert.equal(await fixture.cache.getOrSet('key', () => 'newest', options), 'newest');
  },

  async 'serves an expired value after an error, for as long as staleIfError says'(fixture) {
    const options = { lifetime: 100, staleIfError: 100 };
    await fixture.cache.getOrSet('key', () => 'old', options);
    fixture.advanceClock(150);
    assert.equal(await fixture.cache.getOrSet('key', failing, options), 'old');
    assert.equal(await fixture.cache.getOrSet('key', new PausedLoader().load, { ...options, timeout: 0.01 }), 'old');
    await assert.rejects(fixture.cache.getOrSet('key', failing), failure);
    fixture.advanceClock(51);
    await assert.rejects(fixture.cache.getOrSet('key', failing, options), failure);
  },

  async 'loads only the missing keys of a batch, in one call'({ cache }) {
    await cache.set('a', 'cached');
    const asked: string[][] = [];
    const loader = (keys: string[]) => (asked.push(keys), new Map([['b', 'loaded']]).set('unasked', 'ignored'));
    const values = await cache.getOrSetMany(['c', 'a', 'b', 'b'], loader);
    assert.deepEqual(values, [undefined, 'cached', 'loaded', 'loaded']);
    assert.deepEqual(asked, [['c', 'b']]);
    assert.deepEqual(await cache.getMany(['b', 'unasked']), ['loaded', undefined]);
  },

  async 'loads each key once when batches overlap'(fixture) {
    const loaded: string[] = [];
    const loader = (keys: string[]) => (loaded.push(...keys), new Map(keys.map((key) => [key, key])));
    const batches = [[...'abc'], [...'cbd'], [...'dae']];
    const caches = [fixture.cache, fixture.other(), fixture.cache];
    assert.deepEqual(
      await Promise.all(batches.map((keys, index) => caches[index]!.getOrSetMany(keys, loader))),
      batches,
    );
    assert.deepEqual(loaded.sort(), [...'abcde']);
  },
};
