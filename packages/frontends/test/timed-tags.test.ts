import { activeLoad, TIMED_TAG_PREFIX, timedTagsOf } from '@unstale/core';
import { createCacheManager } from '@unstale/manager';
import { ManualClock } from '@unstale/testing';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';

const TAG = `${TIMED_TAG_PREFIX}test`;
const MEMORY = { backend: 'transientMemory' };
const FILE = { backend: 'database' };
const LOCAL = { ...FILE, local: { maxStaleness: 3600 } };

function setUp(rowsIn, pagesIn) {
  const clock = new ManualClock();
  const directory = mkdtempSync(join(tmpdir(), 'unstale-timed-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  const open = () => {
    const caches = createCacheManager({ clock, directory, cacheConfigurations: { rows: rowsIn, pages: pagesIn } });
    onTestFinished(() => caches.close());
    const [rows, pages] = [caches.getCache('rows'), caches.getCache('pages')];
    const options = { tags: [TAG], lifetime: 0, staleWhileRevalidate: 3600, staleIfError: 3600 };
    const row = (value) => rows.getOrSet('row', () => value, options);
    const dependOn = (tags) => activeLoad().load.dependOnTags([rows], tags);
    const manyTags = Array.from({ length: 1100 }, (_, at) => `tag${at}`);
    const readAll = async (value) => [
      await row(value),
      await pages.getOrSet('from a row', () => row(value)),
      await pages.getOrSet('from a tag', async () => (await dependOn([TAG]), value)),
      await pages.getOrSet('widened', async () => (await dependOn([...manyTags, TAG]), value)),
    ];
    return { rows, pages, readAll, renew: (id = 1) => timedTagsOf(rows).renew(TAG, id, clock.now() + 1000) };
  };
  return { clock, open };
}

const all = (value) => [value, value, value, value];

describe.each([
  ['memory', MEMORY, MEMORY],
  ['a file', FILE, FILE],
  ['local copies', LOCAL, LOCAL],
  ['rows in memory and pages in local copies', MEMORY, LOCAL],
  ['rows in a file and pages in memory', FILE, MEMORY],
])('a timed tag with %s', (_name, rowsIn, pagesIn) => {
  it('is neither created nor extended by loads, and ends at its deadline', async () => {
    const { clock, open } = setUp(rowsIn, pagesIn);
    const { readAll, renew } = open();
    expect([await readAll('a'), await readAll('b')]).toEqual([all('a'), all('b')]);
    await renew();
    await readAll('c');
    await readAll('c');
    await clock.advance(0.99);
    expect(await readAll('d')).toEqual(all('c'));
    await clock.advance(0.011);
    expect([await readAll('e'), await readAll('f')]).toEqual([all('e'), all('f')]);
  });

  it('keeps entries for as long as it is renewed', async () => {
    const { clock, open } = setUp(rowsIn, pagesIn);
    const { readAll, renew, rows } = open();
    await renew();
    await readAll('a');
    await readAll('a');
    for (let round = 0; round < 5; round++) {
      await clock.advance(0.9);
      await renew();
    }
    await rows.collectGarbage();
    expect(await readAll('b')).toEqual(all('a'));
  });
});

it('makes a shared page a miss in a process that does not renew the tag in its own memory', async () => {
  const { open } = setUp(MEMORY, FILE);
  const [first, second] = [open(), open()];
  await first.renew();
  await first.readAll('a');
  expect(await first.pages.get('from a tag')).toBe('a');
  expect(await second.pages.get('from a tag')).toBeUndefined();
});

it('invalidates what held the tag under another id', async () => {
  const { readAll, renew } = setUp(FILE, FILE).open();
  await renew(1);
  await readAll('a');
  await renew(2);
  expect(await readAll('b')).toEqual(all('b'));
});
