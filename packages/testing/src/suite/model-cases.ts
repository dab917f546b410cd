import assert from 'node:assert/strict';
import type { BatchLoader, Cache } from '@unstale/core';
import { History } from './history.js';
import type { Cases, Interceptor } from './cache-fixture.js';
import { SeededRandom } from './seeded-random.js';

const KEYS = ['k1', 'k2', 'k3', 'k4'];
const TAGS = ['t1', 't2', 't3'];

function randomCall(cache: Cache, history: History, random: SeededRandom): Promise<void> {
  const [key, tag, tags, keys] = [random.pick(KEYS), random.pick(TAGS), random.some(TAGS), random.some(KEYS)];
  const options = {
    tags,
    lifetime: 100,
    staleWhileRevalidate: random.pick([0, 500]),
    staleIfError: random.pick([0, 500]),
  };
  const failure = new Error('The loader failed, as planned.');
  const loader: BatchLoader<number> = async (missing, { addTags }) => {
    const added = random.pick([[], [], [tag]]);
    const values = new Map(missing.map((key) => [key, history.loaded(key, [...tags, ...added])]));
    await random.yieldRandomly();
    addTags(added);
    if (random.below(8) === 0) throw failure;
    return values;
  };
  const orNothing = (error: Error) => (error.message === failure.message ? [] : Promise.reject(error));
  const get = () => history.read([key], async () => [await cache.get(key)]);
  const load = () => history.read(keys, () => cache.getOrSetMany(keys, loader, options).catch(orNothing));
  const invalidations = [
    () => history.invalidate((version) => version.key === key, cache.remove.bind(cache, key)),
    () => history.invalidate((version) => version.tags.includes(tag), cache.flushByTag.bind(cache, tag)),
    () => history.invalidate(() => true, cache.flush.bind(cache)),
  ];
  const set = () => history.set(key, tags, (value) => cache.set(key, value, options));
  return random.pick([get, get, get, load, load, load, set, random.pick(invalidations)])();
}

export const modelCases: Cases = {
  async 'agrees with a simple model on a random sequence of calls'(fixture) {
    const random = new SeededRandom(1);
    const caches = [fixture.cache, fixture.other()];
    const model = new Map<string, { value: number; tags: string[] }>();
    const drop = (covers: (tags: string[]) => boolean) =>
      model.forEach(({ tags }, key) => covers(tags) && model.delete(key));
    for (let value = 0; value < 400; value++) {
      const [cache, key, tag, tags] = [random.pick(caches), random.pick(KEYS), random.pick(TAGS), random.some(TAGS)];
      const set = () => (model.set(key, { value, tags }), cache.set(key, value, { tags }));
      const load = () => (
        model.set(key, model.get(key) ?? { value, tags }),
        cache.getOrSet(key, () => value, { tags })
      );
      const rare = [
        () => (model.delete(key), cache.remove(key)),
        () => (drop((held) => held.includes(tag)), cache.flushByTag(tag)),
        () => (model.clear(), cache.flush()),
        () => (model.clear(), fixture.advanceClock(3600)),
      ];
      await random.pick<() => unknown>([set, load, load, random.pick(rare)])();
      const expected = KEYS.map((key) => model.get(key)?.value);
      assert.deepEqual(await random.pick(caches).getMany(KEYS), expected, `after step ${value}`);
    }
  },

  async 'never reads a stale value under random interleavings and evictions'(fixture) {
    const random = new SeededRandom(2);
    const delay: Interceptor = async (_method, _keys, call) => {
      await random.yieldRandomly();
      return call().finally(() => random.yieldRandomly());
    };
    const probes = fixture.shared ? [fixture.probe(delay), fixture.probe(delay)] : [];
    const caches = [fixture.cache, ...probes.map(({ cache }) => cache)];
    const history = new History();
    const work = async () => {
      for (let step = 0; step < 300; step++) {
        await randomCall(random.pick(caches), history, random);
        await random.yieldRandomly();
        if (random.below(60) === 0) fixture.advanceClock(101);
        const probe = random.below(20) === 0 ? probes[0] : undefined;
        if (probe?.keys.size) await probe.backend.deleteMany([random.pick([...probe.keys])]);
      }
    };
    await Promise.all(Array.from({ length: 6 }, work));
    assert.ok(history.hits > 50, 'Too few hits for the check to mean anything.');
  },
};
