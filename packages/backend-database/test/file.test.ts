import { copyFileSync, existsSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { open, tempDirectory, withSqlite } from './helpers.js';

const keys = Array.from({ length: 200 }, (_, index) => `key ${index}`);

async function fill(directory) {
  const { caches, cache } = open(directory);
  await cache.setMany(keys.map((key) => [key, key.repeat(50)]));
  await caches.close();
}

test('nothing is created until the cache is used', async () => {
  const directory = join(tempDirectory().directory, 'a', 'b');
  const { cache } = open(directory);
  expect(existsSync(directory)).toBe(false);
  await cache.set('key', 1);
  expect(await open(directory).cache.get('key')).toBe(1);
});

test('a file of format 1 opens whole', async () => {
  const { directory, file } = tempDirectory();
  copyFileSync(new URL('fixtures/cache-v1.sqlite', import.meta.url), file);
  const { cache } = open(directory);
  expect(await cache.getMany(['kept', 'flushed'])).toEqual([{ at: new Date(0) }, undefined]);
});

test.each([
  ['header', (bytes) => bytes.fill(7, 0, 100)],
  ['schema', (bytes) => bytes.fill(7, 100, 4096)],
  ['index', (bytes) => bytes.fill(7, 4096, 4 * 4096)],
  ['rows', (bytes) => bytes.fill(7, bytes.length / 2)],
  ['length', (bytes) => bytes.subarray(0, 10_000)],
])('damage to its %s costs misses, and the cache works on', async (_part, damage) => {
  const { directory, file } = tempDirectory();
  await fill(directory);
  writeFileSync(file, damage(readFileSync(file)));
  const { cache, errors } = open(directory);
  for (const key of keys) expect(await cache.getOrSet(key, () => key.repeat(50))).toBe(key.repeat(50));
  expect(errors).toEqual(['CACHE_FILE_REPLACED']);
  expect(await open(directory).cache.get(keys.at(-1))).toBe(keys.at(-1).repeat(50));
});

test.each([
  ['text', (file) => writeFileSync(file, 'Notes that matter.\n'.repeat(100))],
  ['one byte', (file) => writeFileSync(file, 'x')],
  ['a database', (file) => withSqlite(file, (db) => db.exec('CREATE TABLE records (key, value)'))],
])('a file that is not ours (%s) is left as it is', async (_kind, write) => {
  const { directory, file } = tempDirectory();
  write(file);
  const before = readFileSync(file);
  const { cache, errors } = open(directory);
  await cache.set('key', 1);
  await cache.collectGarbage();
  expect([await open(directory).cache.get('key'), errors]).toEqual([1, ['CACHE_FILE_REPLACED']]);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test('a file of a later format is an outage, and stays whole', async () => {
  const { directory, file } = tempDirectory();
  await fill(directory);
  withSqlite(file, (db) => db.pragma('user_version = 2'));
  const before = readFileSync(file);
  await expect(open(directory).cache.set('key', 1)).rejects.toThrow(/has format 2/);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test('a process whose directory was deleted follows the others to the new file', async () => {
  const { directory } = tempDirectory();
  const first = open(directory).cache;
  await first.set('key', 'old');
  rmSync(directory, { recursive: true });
  await open(directory).cache.set('key', 'new');
  expect(await first.get('key')).toBe('new');
});

test('a file that was open when the machine went down starts empty', async () => {
  const { directory, file } = tempDirectory();
  await fill(directory);
  writeFileSync(`${file}-wal`, '');
  utimesSync(`${file}-wal`, 1, 1);
  expect(await open(directory).cache.get(keys[0])).toBeUndefined();
});

test('an unusable directory costs speed, not answers, and gives one warning', async () => {
  const { file } = tempDirectory();
  writeFileSync(file, 'a file where the directory should be');
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const { cache } = open(file);
  for (const value of [1, 2]) expect(await cache.getOrSet('key', () => value)).toBe(value);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/store nothing.*Set "directory"/), 'UnstaleWarning']]);
  await expect(cache.set('key', 1)).rejects.toThrow(/writable folder/);
  expect(warn).toHaveBeenCalledOnce();
});

test("writes wait in order for another process's lock while reads go on, and reject after the timeout", async () => {
  const { directory, file } = tempDirectory();
  const { cache } = open(directory, { options: { timeout: 60 } });
  await cache.set('key', 0);
  const other = new Sqlite(file).exec('BEGIN IMMEDIATE');
  const writes = [cache.set('key', 1), cache.remove('key'), cache.set('key', 2)];
  expect(await cache.get('key')).toBe(0);
  await expect(open(directory, { options: { timeout: 0.01 } }).cache.remove('other')).rejects.toThrow(/0.01 s/);
  other.close();
  await Promise.all(writes);
  expect(await cache.get('key')).toBe(2);
});
