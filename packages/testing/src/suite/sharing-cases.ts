import assert from 'node:assert/strict';
import { deferred, mustNotLoad, PausedLoader } from './paused-loader.js';
import type { Cases, Interceptor } from './cache-fixture.js';

const tags = ['a', 'b'];
const bytes = (text: string) => Buffer.from(text);

/** For backends that processes share. */
export const sharingCases: Cases = {
  async 'compares and sets atomically, also against absence'(fixture) {
    const probes = [fixture.probe(), fixture.probe(), fixture.probe()];
    const { backend, namespace } = probes[0]!;
    const key = `${namespace}raw`;
    const race = async (expected: Buffer | undefined, valueOf: (index: number) => Buffer | undefined) => {
      const swap = async ({ backend }: (typeof probes)[0], index: number) =>
        (await backend.compareAndSetMany([{ key, expected, value: valueOf(index), lifetime: 100 }]))[0];
      const done = await Promise.all(probes.map(swap));
      assert.equal(done.filter(Boolean).length, 1);
      const [stored] = await backend.getMany([key]);
      assert.deepEqual(stored, valueOf(done.indexOf(true)));
      return stored;
    };
    const first = await race(undefined, (index) => bytes(`\0\xff first ${index}`));
    const second = await race(first, (index) => bytes(`second ${index}`));
    await race(second, () => undefined);
    assert.deepEqual(await backend.compareAndSetMany([{ key, expected: second, value: first, lifetime: 0 }]), [false]);
  },

  async 'takes the loss of any record as a miss, never as an old value'(fixture) {
    const { cache, backend, keys } = fixture.probe();
    await cache.getOrSet('key', () => 'first', { tags });
    for (const lost of [...keys]) {
      await cache.set('key', 'old', { tags });
      await cache.flushByTag('a');
      await cache.set('other', 'new', { tags });
      await backend.deleteMany([lost]);
      assert.equal(await cache.get('key'), undefined);
      await cache.set('key', 'new', { tags });
      assert.equal(await cache.get('key'), 'new');
    }
  },

  async 'takes damaged, cut and misplaced bytes as a miss, and recovers'(fixture) {
    const { cache, backend, namespace } = fixture.probe();
    await cache.setMany({ key: { text: 'right' }, other: 'wrong' }, { tags });
    const [record, misplaced] = await backend.getMany([`${namespace}key`, `${namespace}other`]);
    const flipped = [...record!.keys()].map((at) =>
      Buffer.from(record!).fill(record![at]! ^ (1 << (at % 8)), at, at + 1),
    );
    for (const value of [...flipped, record!.subarray(0, -1), record!.subarray(0, 3), misplaced!]) {
      await backend.setMany([{ key: `${namespace}key`, value, lifetime: 100 }]);
      assert.equal(await cache.get('key'), undefined);
    }
    await backend.setMany([{ key: `${namespace}~ta`, value: bytes('damaged'), lifetime: 100 }]);
    assert.equal(await cache.get('other'), undefined);
    await cache.getOrSet('key', () => 'loaded', { tags });
    assert.equal(await cache.get('key'), 'loaded');
  },

  async 'with a secret, takes an entry that someone else wrote as a miss'(fixture) {
    const withSecret = (secret: string) => fixture.manager({}, { secret }).getCache('main');
    const [ours, theirs] = [withSecret('ours'), withSecret('theirs')];
    for (const forger of [theirs, fixture.cache]) {
      await forger.set('key', 'forged value of some length');
      assert.equal(await ours.get('key'), undefined);
    }
    await ours.set('key', 'real');
    assert.equal(await withSecret('ours').get('key'), 'real');
  },

  async 'takes one round trip for the hits of one tick'(fixture) {
    const calls: string[] = [];
    const { cache } = fixture.probe((method, _keys, call) => (calls.push(method), call()));
    await cache.setMany([...'xyz'].map((key) => ({ key, value: key, tags: [key, ...tags] })));
    calls.length = 0;
    const reads = [cache.get('x'), cache.getMany(['y']), cache.getOrSet('z', mustNotLoad, { tags: ['z', ...tags] })];
    assert.deepEqual(await Promise.all(reads), ['x', ['y'], 'z']);
    assert.deepEqual(calls, ['getMany']);
  },

  async 'takes one round trip for a page and all that it depends on'(fixture) {
    let [calls, callsAtFirstAnswer] = [0, 0];
    const { caches, cache } = fixture.probe((_method, _keys, call) => {
      calls++;
      return call().finally(() => (callsAtFirstAnswer ||= calls));
    });
    const part = (name: string) => caches.getCache(name).getOrSet('part', () => name, { tags });
    await cache.getOrSet('page', () => Promise.all([part('main'), part('main:2')]));
    [calls, callsAtFirstAnswer] = [0, 0];
    assert.deepEqual(await cache.getOrSet('page', mustNotLoad), ['main', 'main:2']);
    assert.deepEqual([calls, callsAtFirstAnswer], [2, 2]);
  },

  async 'local: builds no page from a copy that another process has invalidated'(fixture) {
    const { cache } = fixture.probe(undefined, { local: { maxStaleness: 100 } });
    await fixture.cache.set('part', 'old');
    assert.equal(await cache.get('part'), 'old');
    await fixture.cache.set('part', 'new');
    assert.equal(await cache.getOrSet('page', () => cache.get('part')), 'new');
  },

  async 'never attaches a read to a request that is under way'(fixture) {
    await fixture.cache.set('key', 'old');
    const [answered, release] = [deferred(), deferred()];
    const holdAnswers: Interceptor = async (_method, _keys, call) => {
      const answer = await call();
      answered.resolve();
      return release.promise.then(() => answer);
    };
    const { cache } = fixture.probe(holdAnswers);
    const early = cache.get('key');
    await answered.promise;
    await fixture.cache.remove('key');
    const late = cache.get('key');
    release.resolve();
    assert.deepEqual([await early, await late], ['old', undefined]);
  },

  async 'takes over from a loader that was overtaken or has gone silent'(fixture) {
    for (const [key, disturb] of [
      ['flushed', () => fixture.cache.flushByTag('a')],
      ['silent', () => fixture.advanceClock(6)],
    ] as const) {
      const thaw = deferred();
      let frozen = false;
      const { cache } = fixture.probe((_method, _keys, call) => (frozen ? thaw.promise.then(call) : call()));
      const slow = new PausedLoader();
      const first = cache.getOrSet(key, slow.load, { tags });
      await slow.started;
      frozen = true;
      const waiting = fixture.cache.getOrSet(key, () => 'second', { tags });
      await fixture.cache.get(key);
      await disturb();
      assert.equal(await waiting, 'second');
      thaw.resolve();
      slow.finish('first');
      assert.deepEqual([await first, await cache.get(key)], ['first', 'second']);
    }
  },

  async 'local: shows its own invalidations at once and the others within maxStaleness'(fixture) {
    const { cache } = fixture.probe(undefined, { local: { maxStaleness: 100 } });
    await fixture.cache.setMany(
      [...'wxyz'].map((key) => ({ key, value: 1, tags: [key], lifetime: key === 'w' ? 50 : 0 })),
    );
    assert.deepEqual(await cache.getMany([...'wxyz']), [1, 1, 1, 1]);
    await fixture.cache.flushByTag('z');
    await Promise.all([cache.flushByTag('x'), cache.set('y', 2)]);
    fixture.advanceClock(50);
    assert.deepEqual(await cache.getMany([...'wxyz']), [undefined, undefined, 2, 1]);
    fixture.advanceClock(50);
    assert.equal(await cache.get('z'), undefined);
  },

  async 'local: keeps no copy that was read during an invalidation'(fixture) {
    const release = deferred();
    const holdDeletes: Interceptor = (method, _keys, call) =>
      method === 'deleteMany' ? release.promise.then(call) : call();
    const { cache } = fixture.probe(holdDeletes, { local: { maxStaleness: 100 } });
    await fixture.cache.setMany([...'xy'].map((key) => ({ key, value: 1, tags: [key] })));
    const invalidations = [cache.remove('x'), cache.flushByTag('y')];
    assert.deepEqual(await cache.getMany([...'xy']), [1, 1]);
    release.resolve();
    await Promise.all(invalidations);
    assert.deepEqual(await cache.getMany([...'xy']), [undefined, undefined]);
  },
};
