import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { bindValues, type CompiledStatement } from '@unstale/sql';
import { expect, it, vi } from 'vitest';
import { decodeEntry, encodeEntry } from '../src/statements/stored-entry.js';
import { column, open, openCaches, temporaryDirectory, temporaryFile, withPages } from './support/engines.js';

const TITLE = 'SELECT title FROM pages WHERE uid = ?';

async function site() {
  const url = `sqlite:${temporaryFile()}`;
  await withPages(open({ url }));
  return { url, caches: openCaches() };
}

it('compiles once, and then touches no cache', async () => {
  const { url, caches } = await site();
  const get = vi.spyOn(caches.getCache('dbal'), 'get');
  const db = open({ url, caches });
  for (const uid of [1, 2, 3]) await db.query(TITLE, [uid]);
  expect(db.stats().statements).toEqual({ hits: 2, loaded: 0, parsed: 1, size: 1 });
  expect(get).toHaveBeenCalledTimes(1);
});

it('lets a second process parse nothing, share rows, and see writes', async () => {
  const [{ url }, directory] = [await site(), temporaryDirectory()];
  const script = fileURLToPath(new URL('support/child.ts', import.meta.url));
  const child = async (sql: string) =>
    JSON.parse((await promisify(execFile)(process.execPath, ['--import', 'tsx', script, url, sql, directory])).stdout);
  const sql = 'SELECT title FROM pages WHERE uid = 1';
  expect((await child(sql)).stats).toMatchObject({ statements: { parsed: 1 }, results: { misses: 1 } });
  expect((await child(sql)).stats).toMatchObject({ statements: { parsed: 0, loaded: 1 }, results: { hits: 1 } });
  const caches = openCaches({ directory, cacheConfigurations: { queries: {} } });
  const db = open({ url, caches, resultCache: 'queries' });
  await db.update('pages', { title: 'Start' }, { uid: 1 });
  expect(column(await db.query(sql, [], { cache: true }))).toEqual(['Start']);
});

it('never meets a statement of another mapping or schema', async () => {
  const { url, caches } = await site();
  const read = (options = {}) => open({ url, caches, ...options }).query('SELECT * FROM pages WHERE uid = 1');
  await read();
  expect(await read({ mapping: { pages: { columns: { name: 'title' } } } })).toEqual([
    { uid: 1, pid: 0, name: 'Home' },
  ]);
  await open({ url }).execute('ALTER TABLE pages DROP COLUMN pid');
  expect(await read()).toEqual([{ uid: 1, title: 'Home' }]);
});

it('takes a damaged or foreign entry, or a failing cache, for a miss', async () => {
  const { url, caches } = await site();
  const cache = caches.getCache('dbal');
  const set = vi.spyOn(cache, 'set');
  await open({ url, caches }).query(TITLE, [1]);
  await open({ url, caches }).query('SELECT pid FROM pages WHERE uid = ?', [1]);
  const [[key, intact], [, another]] = set.mock.calls as string[][];
  const check = async () => {
    const db = open({ url, caches });
    expect(await db.query(TITLE, [1])).toEqual([{ title: 'Home' }]);
    expect(db.stats().statements.parsed).toBe(1);
  };
  for (const value of [
    another,
    intact!.replace('title', 'pid'),
    intact!.slice(0, -1),
    `2${intact!.slice(1)}`,
    '',
    null,
    { sql: 1 },
  ]) {
    await cache.set(key!, value);
    await check();
  }
  vi.spyOn(cache, 'get').mockRejectedValue(new Error('down'));
  set.mockRejectedValue(new Error('down'));
  await check();
});

it('holds no more statements than it may', async () => {
  for (const statementCacheSize of [0, 5]) {
    const db = open({ statementCacheSize });
    for (let n = 0; n < 20; n++) await Promise.all([db.query(`SELECT ${n}`), db.query(`SELECT ${n}`)]);
    expect(db.stats().statements).toMatchObject({ size: statementCacheSize, hits: statementCacheSize ? 20 : 0 });
  }
});

it('opens an entry of format 1', async () => {
  const { key, stored } = JSON.parse(readFileSync(new URL('fixtures/statement-v1.json', import.meta.url), 'utf8'));
  const compiled = decodeEntry<CompiledStatement>(key, stored)!;
  expect(encodeEntry(key, compiled)).toBe(stored);
  const db = await withPages(open());
  expect(column(await db.native(compiled.sql, bindValues('sqlite', compiled, [3])))).toEqual(['News']);
});
