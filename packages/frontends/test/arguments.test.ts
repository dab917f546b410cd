import { expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

const load = () => 1;

test.each([
  [(cache) => cache.get(''), 'INVALID_KEY', /an empty string/],
  [(cache) => cache.get(5), 'INVALID_KEY', /got 5/],
  [(cache) => cache.has(undefined), 'INVALID_KEY', /got undefined/],
  [(cache) => cache.set('é'.repeat(2049), 1), 'INVALID_KEY', /4096 bytes/],
  [(cache) => cache.getMany('key'), 'INVALID_KEY', /array of keys/],
  [(cache) => cache.removeMany(['key', null]), 'INVALID_KEY', /got null/],
  [(cache) => cache.flushByTags('tag'), 'INVALID_TAG', /array of tags/],
  [(cache) => cache.flushByTags(['tag', '']), 'INVALID_TAG', /an empty string/],
  [(cache) => cache.set('key', 1, { tags: 'tag' }), 'INVALID_ARGUMENT', /"tags".*array/],
  [(cache) => cache.set('key', 1, { lifetime: -1 }), 'INVALID_ARGUMENT', /"lifetime".*got -1/],
  [(cache) => cache.set('key', 1, { lifetime: NaN }), 'INVALID_ARGUMENT', /got NaN/],
  [(cache) => cache.set('key', 1, { lifeTime: 5 }), 'INVALID_ARGUMENT', /Did you mean "lifetime"/],
  [(cache) => cache.set('key', 1, ['tag']), 'INVALID_ARGUMENT', /Expected an object/],
  [(cache) => cache.setMany(['key']), 'INVALID_ARGUMENT', /pairs/],
  [(cache) => cache.getOrSet('new', 1), 'INVALID_ARGUMENT', /loader must be a function/],
  [(cache) => cache.getOrSet('new', load, { timeout: 0 }), 'INVALID_ARGUMENT', /"timeout".*above 0/],
  [(cache) => cache.getOrSet('new', ({ addTags }) => addTags([7])), 'INVALID_TAG', /got 7/],
  [(cache) => cache.getOrSet('new', () => load), 'INVALID_VALUE', /function/],
  [(cache) => cache.getOrSetMany(['new'], () => [1]), 'INVALID_VALUE', /Map/],
])('%s rejects with %s and changes nothing', async (call, code, message) => {
  const { cache } = open({ backend: 'transientMemory' });
  await cache.set('key', 'kept', { tags: ['tag'] });
  await expect(call(cache)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(await cache.get('key')).toBe('kept');
});

test('the string frontend takes only strings, and serves nothing else', async () => {
  const { backend } = mapBackend();
  const { cache } = open({ backend, frontend: 'string' });
  await expect(cache.set('key', 1)).rejects.toThrow(/"main" holds only strings, got 1/);
  await expect(cache.getOrSet('key', () => ({}))).rejects.toMatchObject({ code: 'INVALID_VALUE' });
  await open({ backend }).cache.set('key', { written: 'by a variable frontend' });
  expect(await cache.getOrSet('key', () => '')).toBe('');
  expect(await cache.get('key')).toBe('');
});

test('a value past the limit is refused, and the value it was to replace is gone', async () => {
  const { cache } = open({ backend: mapBackend().backend });
  await cache.set('key', 'old');
  await expect(cache.set('key', 'x'.repeat(20_000))).rejects.toMatchObject({ code: 'VALUE_TOO_LARGE' });
  expect(await cache.get('key')).toBeUndefined();
});

test('compression makes such a value fit, and other processes read it without the setting', async () => {
  const { backend } = mapBackend();
  await open({ backend, compression: true }).cache.set('key', ['x'.repeat(20_000)]);
  expect(await open({ backend }).cache.get('key')).toEqual(['x'.repeat(20_000)]);
});
