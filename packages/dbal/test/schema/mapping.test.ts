import { readFileSync } from 'node:fs';
import { parse } from 'unstale/sql';
import { FETCH_NUM } from 'unstale/dbal';
import { describe, expect, test } from 'vitest';
import { ENGINES, useEngines } from './support.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const schema = read('../../../sql/test/fixtures/corpus/schema.sql');
const corpus = read('../../../sql/test/fixtures/corpus/queries.jsonl')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const tricky = read('../fixtures/mapped-statements.sql')
  .trim()
  .split('\n')
  .filter((line) => !line.startsWith('--'))
  .map((line) => line.split(' -- then: '))
  .map(([sql, then]) => ({ sql, then, ordered: /ORDER BY [^()]*$/.test(sql) }));
const tables = schema
  .split('\n')
  .filter((line) => line.startsWith('CREATE'))
  .map(parse);

const next = (list, at) => list[(at + 1) % list.length];
const mappingBy = (tableName, columnName) =>
  Object.fromEntries(
    tables.map(({ table, columns }, at) => [
      table.name,
      {
        table: tableName(at),
        columns: Object.fromEntries(columns.map(({ name }, at) => [name, columnName(columns, at)])),
      },
    ]),
  );
const MAPPINGS = {
  'names that all tables share': mappingBy(
    (at) => `T ${at}`,
    (_, at) => `c${at}`,
  ),
  // A name that escapes the mapping then still exists, and gives wrong rows.
  "each other's names": mappingBy(
    (at) => next(tables, at).table.name,
    (columns, at) => next(columns, at).name,
  ),
};

const { open } = useEngines();

async function rowsOf(on, sql, params, ordered) {
  const statement = on.prepare(sql);
  await statement.execute(params);
  const rows = statement.fetchAll(FETCH_NUM).map((row) => row.map(String).join('|'));
  return [
    statement
      .columns()
      .map(({ name }) => name)
      .join('|'),
    ...(ordered ? rows : rows.sort()),
  ];
}

async function results(db) {
  await db.executeScript(schema);
  const all = {};
  for (const { sql, params, then, ordered } of [...corpus, ...tricky]) {
    if (!then) all[sql] = await rowsOf(db, sql, params, ordered);
    else {
      const undo = new Error('undo');
      const work = db.transaction(async (tx) => {
        all[sql] = [(await tx.execute(sql, params)).affectedRows, await rowsOf(tx, then, undefined, ordered)];
        throw undo;
      });
      await expect(work, sql).rejects.toBe(undo);
    }
  }
  return all;
}

describe.each(ENGINES)('on %s', (engine) => {
  let unmapped;
  test.each(Object.keys(MAPPINGS))('the corpus gives the same rows under %s', { timeout: 120_000 }, async (name) => {
    unmapped ??= await results(await open(engine));
    const db = await open(engine, { mapping: MAPPINGS[name] });
    expect(await results(db)).toEqual(unmapped);
    const { table, columns } = MAPPINGS[name].users;
    const quote = engine === 'mysql' ? '`' : '"';
    expect(Object.keys((await db.native(`SELECT * FROM ${quote}${table}${quote}`))[0])).toEqual(Object.values(columns));
  });
});
