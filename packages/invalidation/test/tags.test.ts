import {
  type Column,
  type DataStatement,
  footprintOf,
  parse,
  readColumnType,
  type Table,
  valueTypeOf,
} from '@unstale/sql';
import { describe, expect, it } from 'vitest';
import { databaseTag, MAX_ROWS, PendingTags, ReadTags, tableReadTags, WriteTags } from '../src/index.js';

function column(name: string, mysqlType = 'int', more: Partial<Column> = {}): Column {
  const type = valueTypeOf(readColumnType(mysqlType)!);
  return { name, type, mysqlType, nativeType: mysqlType, nullable: true, ...more };
}

/** The first index is the primary key. */
function table(columns: Column[], ...indexes: string[][]): Table {
  const keys = indexes.map(
    (parts, at) => ({ name: `k${at}`, kind: at ? 'index' : 'primary', columns: parts }) as const,
  );
  return { name: 'pages', kind: 'table', columns, keys, foreignKeys: [], triggers: [] };
}

const COLUMNS = [column('uid'), column('pid'), column('lang'), column('title', 'varchar(8)'), column('hits')];
const PAGES = table(COLUMNS, ['uid'], ['pid', 'lang'], ['title']);
const TAG = databaseTag('sqlite', 'site');

function analyse(sql: string, pages: Table, by: 'row' | 'table' = 'row') {
  const scope = { tag: TAG, schema: { tables: [pages] }, by };
  const { reads, writes } = footprintOf(parse(sql) as DataStatement, scope.schema);
  return { read: new ReadTags(scope, reads), write: new WriteTags(scope, writes) };
}

const held = (sql: string, values: unknown[] = [], pages = PAGES) => analyse(sql, pages).read.for(values);
const flushed = (sql: string, values: unknown[] = [], pages = PAGES) => analyse(sql, pages).write.for(values);
const meet = (a: string[], b: string[]) => a.some((tag) => b.includes(tag));

it('names tags in format 1', async () => {
  const tags = {
    byKey: held('SELECT hits FROM pages WHERE title = ?', ['News']),
    byPair: held('SELECT * FROM pages WHERE pid = 1 AND lang = 2'),
    byColumn: held('SELECT MAX(hits) FROM pages'),
    byTable: tableReadTags(TAG, ['pages']),
    write: flushed("UPDATE pages SET hits = 1 WHERE pid = 1 AND lang = 2 AND title = 'News'"),
  };
  expect(tags).toEqual((await import('./fixtures/tags-v1.json')).default);
});

it('lets writes of the first release, which flush a table, reach every reader', () => {
  for (const sql of ['SELECT hits FROM pages WHERE uid = 1', 'SELECT COUNT(*) FROM pages'])
    expect(held(sql)).toEqual(expect.arrayContaining(['sql:D9Zu-6jk1_Wc', 'sql:D9Zu-6jk1_Wc:pages']));
});

it('takes no default for a key that an INSERT may give under another name', () => {
  const pages = table([column('uid', 'int', { default: '0' }), column('hits')], ['uid']);
  const reader = held('SELECT hits FROM pages WHERE uid = 2', [], pages);
  expect(meet(reader, flushed('INSERT INTO pages (hits) VALUES (1)', [], pages))).toBe(false);
  expect(meet(reader, flushed('INSERT INTO pages (_rowid, hits) VALUES (2, 1)', [], pages))).toBe(true);
});

describe('processes that disagree', () => {
  const layouts = [
    PAGES,
    table(COLUMNS),
    table(COLUMNS, ['uid']),
    table(COLUMNS, ['uid'], ['pid'], ['lang']),
    table(COLUMNS, ['pid', 'lang']),
    table(COLUMNS, ['uid', 'lang'], ['pid']),
  ];
  const sides = layouts.flatMap((layout) => [[layout, 'row'] as const, [layout, 'table'] as const]);
  const row = "uid = 1 AND pid = 2 AND lang = 3 AND title = 'a'";

  it.each([
    `UPDATE pages SET hits = 1 WHERE ${row}`,
    `DELETE FROM pages WHERE ${row}`,
    "INSERT INTO pages VALUES (1, 2, 3, 'a', 0)",
    "UPDATE pages SET uid = 1, pid = 2, lang = 3, title = 'a' WHERE uid = 9",
  ])('on indexes or on the option still invalidate each other: %s', (write) => {
    const flushes = sides.map((writer) => analyse(write, ...writer).write.for([]));
    for (const where of ['uid = 1', 'pid = 2', 'pid = 2 AND lang = 3', "title = 'a'", row])
      for (const reader of sides) {
        const tags = analyse(`SELECT hits FROM pages WHERE ${where}`, ...reader).read.for([]);
        expect(
          flushes.filter((flush) => !meet(tags, flush)),
          where,
        ).toEqual([]);
      }
  });
});

describe('text keys', () => {
  const reaches = (collation: string, stored: string, sought: string) => {
    const pages = table([column('title', 'varchar(8)', { collation }), column('hits')], ['title']);
    const reader = held('SELECT hits FROM pages WHERE title = ?', [sought], pages);
    return meet(reader, flushed('INSERT INTO pages VALUES (?, 0)', [stored], pages));
  };

  it.each([
    ['utf8mb4_general_ci', 'É ', 'e'],
    ['utf8mb4_unicode_ci', 'ß', 'ss'],
    ['utf8mb4_unicode_ci', 'ss', 'ß'],
    ['utf8mb4_unicode_ci', 'a\u0001', 'a'],
    ['utf8mb4_roman_ci', 'i', 'j'],
    ['ignore_punctuation', 'a-b', 'ab'],
    ['latin1_swedish_ci', '日', '?'],
    ['utf8mb4_bin', 'cut after eight', 'cut afte'],
  ])('under %s, storing %j reaches readers of %j', (collation, stored, sought) => {
    expect(reaches(collation, stored, sought)).toBe(true);
  });

  it.each(['utf8mb4_general_ci', 'utf8mb4_0900_ai_ci', 'utf8mb4_uca1400_ai_ci', 'NOCASE', 'en_US.utf8'])(
    'tells other texts apart under %s',
    (collation) => expect(reaches(collation, 'a', 'b')).toBe(false),
  );

  it('keeps values out of tags', () => {
    expect(held('SELECT hits FROM pages WHERE title = ?', ['secret']).join()).not.toMatch(/secret/i);
  });
});

describe('bounds', () => {
  const ids = (count: number) => Array.from({ length: count }, (_, at) => at + 1);
  const other = held('SELECT hits FROM pages WHERE uid = 0');

  it('widens a write past the most rows', () => {
    const sql = 'UPDATE pages SET hits = 0 WHERE uid IN (?)';
    expect(meet(other, flushed(sql, [ids(MAX_ROWS)]))).toBe(false);
    expect(meet(other, flushed(sql, [ids(MAX_ROWS + 1)]))).toBe(true);
    expect(flushed(sql, [ids(100_000)]).length).toBeLessThan(20);
  });

  it('widens a read past the most values', () => {
    const tags = held('SELECT hits FROM pages WHERE uid IN (?)', [ids(100_000)]);
    expect(tags.length).toBeLessThan(10);
    expect(meet(tags, flushed('DELETE FROM pages WHERE uid = 99999'))).toBe(true);
  });

  it('widens a long transaction to its tables', () => {
    const pending = new PendingTags(TAG);
    const { write } = analyse('DELETE FROM pages WHERE uid = ?', PAGES);
    for (const uid of ids(2000)) pending.add(write.tables, write.for([uid]));
    expect(pending.tags).toEqual([`${TAG}:pages`]);
  });
});
