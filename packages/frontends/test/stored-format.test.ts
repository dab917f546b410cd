import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

const fixture = JSON.parse(readFileSync(new URL('fixtures/records-v1.json', import.meta.url), 'utf8'));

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
