import { mustNotLoad } from '@unstale/testing';
import { expect } from 'vitest';

export const LOCAL = { local: { maxStaleness: 3600 } };
/** Enough to reach every node of a Cluster. */
export const KEYS = Array.from({ length: 30 }, (_, index) => `key ${index}`);

export const fill = (cache) => cache.setMany(KEYS.map((key) => ({ key, value: 'old', tags: [`tag of ${key}`] })));

/** Removes half of the keys, and flushes the tags of the others. */
export const invalidate = (cache) =>
  Promise.all(KEYS.map((key, index) => (index % 2 ? cache.remove(key) : cache.flushByTag(`tag of ${key}`))));

/** The old values are gone, and not merely because the cache has stopped working. */
export async function expectInvalidated(cache, recover = async () => {}) {
  expect(await cache.getMany(KEYS)).not.toContain('old');
  await recover();
  expect(await cache.getMany(KEYS)).not.toContain('old');
  await cache.setMany(KEYS.map((key) => [key, 'new']));
  for (const key of KEYS) expect(await cache.getOrSet(key, mustNotLoad)).toBe('new');
}
