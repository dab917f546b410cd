import { createCacheManager } from '@unstale/manager';
import { mustNotLoad } from '@unstale/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { tempDirectory } from '../../backend-database/test/helpers.js';

const names = (length) => Array.from({ length }, (_, index) => `name ${index}`);

function open(main) {
  const caches = createCacheManager({ directory: tempDirectory().directory, cacheConfigurations: { main } });
  onTestFinished(() => caches.close());
  return caches.getCache('main');
}

describe.for([{ backend: 'transientMemory' }, { backend: 'database' }, { local: { maxStaleness: 3600 } }])(
  'an entry with too many tags to list, on %j',
  (configuration) => {
    const tags = names(100_001);

    test('is a hit until any tag is flushed, and so is what was built from it', async () => {
      const cache = open(configuration);
      await cache.set('given', 1, { tags });
      await cache.getOrSet('added', ({ addTags }) => (addTags(tags), 2), { tags: ['own'] });
      await cache.getOrSet('page', () => cache.get('given'));
      await cache.remove('unrelated');
      expect(await cache.getMany(['given', 'added', 'page'])).toEqual([1, 2, 1]);
      expect(await cache.dependencies('given')).toContainEqual({ cache: 'main', kind: 'anyTag' });
      await cache.flushByTag(tags.at(-1));
      expect(await cache.getMany(['given', 'added', 'page'])).toEqual([undefined, undefined, undefined]);
    });

    test.for(['given', 'added'])('is not stored if one is flushed during its load (%s)', async (how) => {
      const cache = open(configuration);
      const loader = async ({ addTags }) => {
        await cache.flushByTag(tags.at(-1));
        if (how === 'added') addTags(tags);
        return 'old';
      };
      await cache.getOrSet('key', loader, how === 'given' ? { tags } : {});
      expect(await cache.get('key')).toBeUndefined();
    });
  },
);

test('repeats of a few tags are not too many', async () => {
  const cache = open({ backend: 'transientMemory' });
  await cache.set('key', 1, { tags: Array(100_001).fill('tag') });
  await cache.flushByTag('other');
  expect(await cache.get('key')).toBe(1);
});

describe('a batch that is handled in slices', () => {
  const keys = names(50_001);

  test('keeps its place among calls that are not awaited', async () => {
    const cache = open({ backend: 'transientMemory' });
    const [first, last] = [keys[0], keys.at(-1)];
    await Promise.all([cache.setMany([...keys.map((key) => [key, 1]), [first, 2]]), cache.remove(last)]);
    expect(await cache.getMany([first, keys[1], last])).toEqual([2, 1, undefined]);
    await Promise.all([cache.removeMany(keys), cache.set(last, 3)]);
    expect((await cache.getMany(keys)).filter(Boolean)).toEqual([3]);
  });

  test('is loaded slice by slice, and answered in order', async () => {
    const cache = open({ backend: 'transientMemory' });
    const sizes = [];
    const loader = (missing) => (sizes.push(missing.length), new Map(missing.map((key) => [key, key])));
    expect((await cache.getOrSetMany(keys, loader)).join()).toBe(keys.join());
    expect(sizes).toEqual([10_000, 10_000, 10_000, 10_000, 10_000, 1]);
    expect(await cache.getOrSet(keys[0], mustNotLoad)).toBe(keys[0]);
  });

  test('stores nothing if its last value is refused', async () => {
    const cache = open({ backend: 'transientMemory' });
    await expect(cache.setMany([...names(250_001).map((key) => [key, 1]), ['bad', () => {}]])).rejects.toThrow();
    expect(await cache.get('name 0')).toBeUndefined();
  });
});
