import { readFileSync } from 'node:fs';
import { bindValues } from '@unstale/sql';
import { compile } from 'unstale/sql';
import { describe, expect, test } from 'vitest';
import { fixture } from '../support/cases.js';

const integer = (name) => ({
  name,
  type: { kind: 'integer' },
  mysqlType: 'int',
  nativeType: 'integer',
  nullable: false,
});
const table = (name, fields = {}) => ({
  name,
  kind: 'table',
  columns: [integer('id'), integer(`${name}_n`)],
  keys: [],
  foreignKeys: [],
  triggers: [],
  ...fields,
});
const reference = (referencedTable, onDelete) => ({
  foreignKeys: [{ referencedTable, onDelete, onUpdate: 'RESTRICT' }],
});
const schema = {
  tables: [
    table('a'),
    table('b', reference('a', 'CASCADE')),
    table('c', reference('b', 'SET NULL')),
    table('d', { triggers: [{ events: ['insert'], writes: ['c'] }, { events: ['delete'] }] }),
    table('v', { kind: 'view', reach: { reads: ['a'], repeatable: true } }),
    table('w', { kind: 'view', reach: { reads: ['v'], repeatable: false } }),
  ],
};

describe('without a schema', () => {
  test.each([
    ['mysql', "SELECT `a`, `b` + 1 AS `c` FROM `t` WHERE `d` = ? AND `e` = 'it''s' ORDER BY `a` DESC LIMIT 5, 10"],
    [
      'sqlite',
      `SELECT "a", ("b" + 1) AS "c" FROM "t" WHERE "d" = ? AND "e" = 'it''s' ORDER BY "a" DESC LIMIT 10 OFFSET 5`,
    ],
    [
      'postgres',
      `SELECT "a", ("b" + 1) AS "c" FROM "t" WHERE "d" = $1 AND "e" = 'it''s' ORDER BY "a" DESC NULLS LAST LIMIT 10 OFFSET 5`,
    ],
  ])('%s gets plain text', (dialect, text) => {
    expect(
      compile('SELECT `a`, b + 1 c FROM t WHERE d = :d && e = "it\'s" ORDER BY a DESC LIMIT 5, 10', { dialect }).sql,
    ).toBe(text);
  });

  test('PostgreSQL is left to type the values of a write', () => {
    const { sql } = compile("INSERT INTO t SET day = '2024-01-01', n = ?", { dialect: 'postgres' });
    expect(sql).toBe(`INSERT INTO "t" ("day", "n") VALUES ('2024-01-01', $1)`);
  });

  test('a wrong dialect is named', () => {
    expect(() => compile('SELECT 1', { dialect: 'postgress' })).toThrow('Did you mean "postgres"?');
    expect(() => compile('SELECT 1')).toThrow('needs a dialect');
  });
});

test('a point query stays a point query', () => {
  expect(
    compile('SELECT a_n FROM a WHERE id = ?', { dialect: 'sqlite', schema, parameterKinds: ['integer'] }),
  ).toMatchObject({
    sql: 'SELECT "a"."a_n" FROM "a" WHERE "a"."id" = ?',
    bindings: [{ parameter: 0 }],
  });
});

test.each([
  ["SELECT MATCH (id) AGAINST ('x') FROM a", 'MATCH'],
  ['SELECT @n := @n + 1 FROM a', '@n'],
  ['SELECT NO_SUCH_THING(id) FROM a', 'NO_SUCH_THING'],
  ["SELECT 'a' COLLATE utf8mb4_swedish_ci", 'utf8mb4_swedish_ci'],
  ["SELECT CONVERT('a' USING latin1)", 'latin1'],
  ['SELECT MEDIAN(id) OVER () FROM a', 'MEDIAN'],
  ['SELECT * FROM information_schema.tables', 'information_schema.tables'],
])('%s is refused by name and engine', (sql, construct) => {
  expect(() => compile(sql, { dialect: 'sqlite', schema })).toThrow(new RegExp(`${construct}.*SQLite`));
  expect(() => compile(sql, { dialect: 'postgres', schema })).toThrow(new RegExp(`${construct}.*PostgreSQL`));
  expect(compile(sql, { dialect: 'mysql', schema }).sql).toContain(construct.split('.')[0]);
});

test.each(['sqlite', 'postgres'])('on %s, CTEs that read each other are refused by name', (dialect) => {
  const sql = 'WITH RECURSIVE x AS (SELECT 1 n UNION SELECT n FROM y), y AS (SELECT n FROM x) SELECT n FROM x';
  expect(() => compile(sql, { dialect, schema })).toThrow('Recursion between several CTEs');
});

test.each([
  ['UPDATE a SET id = RANK() OVER (ORDER BY id)', 'SQL_INVALID', 'needs a SELECT'],
  ['SELECT RANK() OVER (ORDER BY y) x, (SELECT x) y FROM a', 'SQL_UNKNOWN_COLUMN', 'Unknown column y'],
  ['SELECT a_m FROM a', 'SQL_UNKNOWN_COLUMN', 'Did you mean "a_n"?'],
  ['SELECT 1 FROM nowhere', 'SQL_UNKNOWN_TABLE', 'nowhere'],
  ['SELECT id FROM a, b', 'SQL_INVALID', 'a.id or b.id'],
  ['SELECT 1 UNION SELECT 1, 2', 'SQL_INVALID', '1 and 2 columns'],
  ['INSERT INTO a VALUES (1, 2), (3)', 'SQL_INVALID', 'Row 2'],
  ['SELECT LEFT(1)', 'SQL_INVALID', 'takes 2 arguments'],
])('%s is rejected as %s', (sql, code, words) => {
  expect(() => compile(sql, { dialect: 'sqlite', schema })).toThrow(
    expect.objectContaining({ code, message: expect.stringContaining(words) }),
  );
});

describe.each(['sqlite', 'mysql'])('reach on %s', (dialect) => {
  test.each([
    ['SELECT 1 FROM v WHERE id IN (SELECT id FROM B)', ['a', 'b', 'v'], true],
    ['WITH a AS (SELECT id FROM c) SELECT id FROM a', ['c'], true],
    ['WITH a AS (SELECT id FROM a) SELECT id FROM a', ['a'], true],
    ['SELECT 1 FROM (WITH a AS (SELECT 1) SELECT * FROM a) x, a', ['a'], true],
    ['SELECT 1 FROM w', ['a', 'v', 'w'], false],
    ['SELECT (SELECT NOW()) FROM a', ['a'], false],
    ['SELECT 1 FROM a FOR UPDATE', ['a'], false],
  ])('%s reads %j', (sql, reads, repeatable) => {
    const compiled = compile(sql, { dialect, schema });
    expect([compiled.reads.toSorted(), compiled.repeatable, compiled.writes]).toEqual([reads, repeatable, []]);
  });

  test.each([
    ['INSERT INTO a SELECT * FROM d', ['a']],
    ['UPDATE a SET id = 1', ['a']],
    ['DELETE FROM a', ['a', 'b', 'c']],
    ['REPLACE INTO a VALUES (1, 2)', ['a', 'b', 'c']],
    ['UPDATE a JOIN b USING (id) SET b_n = 1', ['b']],
    ['DELETE x FROM a JOIN c x USING (id)', ['c']],
    ['INSERT INTO d VALUES (1, 2)', ['d', 'c']],
    ['DELETE FROM d', 'all'],
  ])('%s writes %j', (sql, writes) => expect(compile(sql, { dialect, schema }).writes).toEqual(writes));
});

test('a stored statement of version 1 still binds', () => {
  const stored = JSON.parse(readFileSync(fixture('compiled-statement-1.json'), 'utf8'));
  expect(stored.version).toBe(1);
  expect(bindValues('sqlite', stored, [['1', '2x'], 7])).toEqual(['[1,2]', 7n]);
});

test.each(['sqlite', 'postgres'])('on %s, a time that is used as a date makes a query unrepeatable', (dialect) => {
  expect(compile("SELECT CAST(TIME '10:00' AS DATETIME)", { dialect }).repeatable).toBe(false);
  expect(compile("SELECT CAST(DATE '2024-01-01' AS DATETIME)", { dialect }).repeatable).toBe(true);
});
