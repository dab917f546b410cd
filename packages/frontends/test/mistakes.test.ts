import { describe, expect, test } from 'vitest';
import { open, watchWarnings } from './helpers.js';

const load = () => 1;
const batch =
  (...pairs) =>
  () =>
    new Map(pairs);

describe.each([false, true])('with telemetry %s', (telemetry) => {
  const start = async () => {
    const opened = open({ backend: 'transientMemory', groups: ['a', 'b'] }, { telemetry });
    await opened.cache.setMany({ hit: 'kept', other: 'kept' }, { tags: ['a'] });
    return opened;
  };

  test.each([
    ['flushByTag', ['a', 'b'], 'flushByTags(tags)'],
    ['flushByTags', [['a'], ['b']], 'one array'],
    ['remove', ['hit', 'other'], 'removeMany(keys)'],
    ['removeMany', [['hit'], 'other'], 'one array'],
    ['get', ['key', load], 'getOrSet(key, loader)'],
    ['getMany', [['key'], ['hit']], 'one array'],
    ['setMany', [[['hit', 1, { tags: ['b'] }]]], '{ key, value, tags, lifetime }'],
    ['setMany', [Promise.resolve([['hit', 1]])], 'a promise'],
    ['setMany', [[Promise.resolve(['hit', 1])]], 'a promise'],
    ['setMany', [(async function* () {})()], 'an async iterable'],
    ['set', ['hit', Promise.resolve(1)], 'value is a promise'],
    ['set', ['hit', 1, new Set(['tag'])], 'got a Set'],
    ['set', ['hit', 1, Promise.resolve({ tags: ['b'] })], 'got a promise'],
    ['getOrSet', ['new', Promise.resolve(1)], 'must be a function'],
    ['getOrSet', ['new', load, { tag: 'b' }], 'Did you mean "tags"?'],
    ['getOrSet', ['new', load, { tags: 'b' }], 'must be an array'],
    ['getOrSet', ['new', load, { tags: [7] }], 'A tag must be'],
    ['getOrSet', ['new', load, { lifetime: -1 }], '"lifetime"'],
    ['getOrSet', ['new', load, { timeout: 0 }], '"timeout"'],
    ['getOrSet', ['new', load, 60], 'Expected an object'],
    ['getOrSet', ['new', load, null], 'Expected an object'],
    ['getOrSetMany', [['1', '2'], batch([1, 'a'], [2, 'b'])], 'a number as a key'],
    ['getOrSetMany', [['user:1'], batch([1, 'a'])], 'a number as a key'],
    ['getOrSetMany', [['1', '2'], batch(['1', 'a'], [2n, 'b'])], 'a bigint as a key'],
    ['getOrSetMany', [['1'], batch([undefined, 'a'])], 'undefined as a key'],
    ['getOrSetMany', [['1'], batch(['1', Promise.resolve('a')])], 'is a promise'],
  ])('%s refuses a call that would lose something: %#', async (method, args, text) => {
    const { cache } = await start();
    await expect(cache[method](...args)).rejects.toThrow(text);
    expect(await cache.getMany(['hit', 'other'])).toEqual(['kept', 'kept']);
  });

  test('a cache method can be the callback of map or forEach', async () => {
    const warnings = watchWarnings();
    const { cache } = await start();
    expect(await Promise.all(['hit', 'other'].map(cache.get, cache))).toEqual(['kept', 'kept']);
    await Promise.all(['hit'].map(cache.remove, cache));
    const flushes = [];
    new Set(['a']).forEach((...args) => flushes.push(cache.flushByTag(...args)));
    await Promise.all(flushes);
    expect([await cache.getMany(['hit', 'other']), warnings]).toEqual([[undefined, undefined], []]);
  });

  test.each([
    ['flushCachesByTags', [['a'], ['b']]],
    ['flushCachesInGroup', ['a', 'b']],
    ['flushCachesInGroupByTags', ['a', ['a'], 'b']],
  ])('%s refuses names that it would pass over', async (method, args) => {
    await expect((await start()).caches[method](...args)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });
});

test('a batch loader may return fewer or more keys than it was asked for', async () => {
  const warnings = watchWarnings();
  const { cache } = open({ backend: 'transientMemory' });
  expect(await cache.getOrSetMany(['1', '2'], batch(['1', 'a'], ['3', 'c'], [4, 'd']))).toEqual(['a', undefined]);
  expect([await cache.getOrSetMany(['5'], batch()), warnings]).toEqual([[undefined], []]);
});

test.each([
  ['getOrSetMany', [['ann', 'bob'], batch(['ann', 1], ['Bob', 2])], 'keys that it was not asked for'],
  ['setMany', [{ key: 'a', value: 1 }], 'Put it in an array'],
  ['setMany', [[['a', 1, 60]]], 'a third item'],
  ['set', [`user:${{}}`, 1], 'A key contains'],
  ['flushByTag', [`user:${Promise.resolve(7)}`], 'A tag contains'],
  ['flush', ['news'], 'flushByTag(tag)'],
  ['get', ['a', 'b'], 'more arguments than it takes'],
])('%s goes on after what may be a mistake, and warns once: %#', async (method, args, text) => {
  const warnings = watchWarnings();
  const { cache } = open({ backend: 'transientMemory' });
  for (let call = 0; call < 2; call++) await cache[method](...args);
  expect(warnings).toEqual([expect.stringContaining(text)]);
});
