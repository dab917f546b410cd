import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mapBackend, open, openPair } from './helpers.js';

const readFixture = (file) => JSON.parse(readFileSync(new URL(`fixtures/${file}`, import.meta.url), 'utf8'));
const fixture = readFixture('records-v1.json');

test.each([
  ['checksummed', undefined],
  ['signed', 'fixture secret'],
])('%s records of format 1 open whole', async (name, secret) => {
  const { backend, records } = mapBackend();
  for (const [key, base64] of Object.entries(fixture[name])) records.set(key, Buffer.from(base64, 'base64'));
  const { cache } = open({ backend }, { prefix: 'shop', secret });
  expect(await cache.getMany(['text', 'json', '~structured', 'compressed'])).toEqual([
    'Grüße',
    { list: [1, null] },
    new Map([[1n, [new Date(0), Buffer.from('bytes')]]]),
    'long '.repeat(100),
  ]);
  await cache.flushByTag('tag');
  expect(await cache.getMany(['text', 'json'])).toEqual(['Grüße', undefined]);
});

test.each([
  ['checksummed', undefined],
  ['signed', 'fixture secret'],
])('%s records of format 2 open whole, with their dependencies', async (name, secret) => {
  const restore = (parts = undefined) => {
    const { backend, records } = mapBackend();
    for (const [key, base64] of Object.entries(readFixture('records-v2.json')[name]))
      records.set(key, Buffer.from(base64, 'base64'));
    return openPair({ backend }, parts ?? { backend }, { prefix: 'shop', secret });
  };
  for (const change of [
    (parts) => parts.flushByTag('tag'),
    (parts) => parts.set('part', 1),
    (parts) => parts.getOrSet('missing', () => 1),
  ]) {
    const { pages, parts } = restore();
    expect(await pages.get('page')).toEqual(['Grüße', undefined]);
    await change(parts);
    expect(await pages.get('page')).toBeUndefined();
  }
  const { pages, parts } = restore({ backend: 'transientMemory' });
  expect(await pages.get('over memory')).toBe(1);
  await parts.flushByTag('tag');
  expect(await pages.get('over memory')).toBeUndefined();
});

test('a page depends on an entry of format 1, and new entries carry a version that format 1 refuses', async () => {
  const { backend, records } = mapBackend();
  for (const [key, base64] of Object.entries(fixture.checksummed)) records.set(key, Buffer.from(base64, 'base64'));
  const { cache } = open({ backend }, { prefix: 'shop' });
  await cache.getOrSet('page', () => cache.get('json'));
  expect([records.get('unstale:shop:main:page')[0], await cache.has('page')]).toEqual([2, true]);
  await cache.flushByTag('tag');
  expect(await cache.has('page')).toBe(false);
});

// The second pair: the characters of one are the UTF-8 bytes of the other.
test.each([
  ['red', 'rod'],
  ['Ã©', 'é'],
])('an entry is judged by its stored tag when a reader expects %s and finds %s', async (expected, stored) => {
  const { backend } = mapBackend();
  const [{ cache: reader }, { cache: writer }] = [open({ backend }), open({ backend })];
  await reader.set('page', 'old', { tags: [expected] });
  await writer.set('page', 'new', { tags: [stored] });
  expect(await reader.get('page')).toBe('new');
  await writer.flushByTag(stored);
  expect(await reader.get('page')).toBeUndefined();
});
