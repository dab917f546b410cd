import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { Cache, LoaderContext } from '@unstale/core';
import { between, zipf } from '@unstale/demo';
import type { WorkerContext } from '../scenario.js';
import { now } from '../worker/shared-marks.js';
import { Checker, tagMarkId, WHOLE_CACHE } from './checker.js';
import { KEY_COUNT, keyName, makeValue, TAG_COUNT, tagName, tagsOf, type Value } from './entries.js';

export type SoakedCache = Pick<Cache<Value>, 'get' | 'set' | 'remove' | 'flush' | 'flushByTag'> & {
  getOrSet(
    key: string,
    loader: (context: Pick<LoaderContext, 'addTags'>) => Promise<Value>,
    options: object,
  ): Promise<Value>;
};

/** Returns a function that performs and checks one random operation. */
export function createWorkload(cache: SoakedCache, worker: WorkerContext, maxStaleness = 0): () => Promise<void> {
  const { random } = worker;
  const checker = new Checker(worker, maxStaleness);
  const nextKey = zipf(random, KEY_COUNT);
  const lifetime = () => (random() < 0.1 ? 0.05 : 60);

  async function get(key: number): Promise<void> {
    const check = checker.expect(key);
    const answer = await cache.get(keyName(key));
    if (answer !== undefined) check(answer);
  }

  async function getOrSet(key: number): Promise<void> {
    const tags = tagsOf(key).map(tagName);
    const added = random() < 0.2 ? tags.splice(1) : [];
    const loader = async ({ addTags }: Pick<LoaderContext, 'addTags'>) => {
      const value = makeValue(key, now());
      worker.crashPoint();
      // The pause is where an invalidation overtakes the load.
      await (random() < 0.3 ? delay(between(random, 1, 5)) : nextTurn());
      addTags(added);
      return value;
    };
    const check = checker.expect(key);
    const staleWhileRevalidate = random() < 0.3 ? 10 : 0;
    check(await cache.getOrSet(keyName(key), loader, { tags, lifetime: lifetime(), staleWhileRevalidate }));
  }

  function set(key: number): Promise<void> {
    const options = { tags: tagsOf(key).map(tagName), lifetime: lifetime() };
    return checker.set(key, (value) => cache.set(keyName(key), value, options));
  }

  return () => {
    const key = nextKey();
    const draw = random();
    if (draw < 0.5) return get(key);
    if (draw < 0.94) return getOrSet(key);
    if (draw < 0.97) return set(key);
    if (draw < 0.995) return checker.invalidate(key, () => cache.remove(keyName(key)));
    if (draw >= 0.9999) return checker.invalidate(WHOLE_CACHE, () => cache.flush());
    const tag = between(random, 0, TAG_COUNT - 1);
    return checker.invalidate(tagMarkId(tag), () => cache.flushByTag(tagName(tag)));
  };
}
