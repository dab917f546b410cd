import { bindText, bindValues } from '@unstale/sql';
import { readFileSync } from 'node:fs';
import { compile } from 'unstale/sql';
import { describe, expect, test } from 'vitest';

const cases = readFileSync(new URL('fixtures/other-dialects.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n\n')
  .slice(1)
  .map((block) => block.split('\n'));

const text = (sql, dialect, mapping) => compile(sql, { dialect, mapping }).sql.replace(/\n */g, ' ');
const numbers = (count) => Array.from({ length: count }, (_, at) => at);
const listSizes = (sql) => [...sql.matchAll(/IN \(([^)]*)\)/g)].map(([, list]) => list.split(',').length);

test.each(cases)('%s', (sql, oracle, mssql) => {
  expect([text(sql, 'oracle'), text(sql, 'mssql')]).toEqual([oracle, mssql]);
});

describe.each([
  ['oracle', 'Oracle'],
  ['mssql', 'SQL Server'],
])('for %s', (dialect, engine) => {
  test('placeholders are bound in the order of the new text', () => {
    const compiled = compile('SELECT a FROM t WHERE b = ? LIMIT ? OFFSET ?', { dialect });
    expect(bindValues(dialect, compiled, ['b', 10, 20])).toEqual(['b', 20, 10]);
  });

  test.each([
    ['SELECT GROUP_CONCAT(DISTINCT a) FROM t', 'GROUP_CONCAT() with DISTINCT, LIMIT or OVER'],
    ["SELECT DATE_FORMAT(a, '%D') FROM t", 'DATE_FORMAT() with this format'],
    ["SELECT DATE_FORMAT(a, '%d%d') FROM t", 'DATE_FORMAT() with this format'],
    ['SELECT DATE_FORMAT(a, ?) FROM t', 'DATE_FORMAT() with this format'],
    ['SELECT 1 FROM t JOIN u USING (a)', 'JOIN … USING'],
    ['REPLACE INTO t VALUES (1)', 'REPLACE'],
    ['INSERT INTO t VALUES (1) ON DUPLICATE KEY UPDATE a = 1', 'ON DUPLICATE KEY UPDATE'],
    ['DELETE t, u FROM t, u', 'DELETE of several tables'],
    ['UPDATE t, u SET a = 1', 'UPDATE of several tables'],
    ['UPDATE t SET a = 1, b = a', 'An assignment that reads a column assigned before it'],
    ['ALTER TABLE t MODIFY a INT', 'MODIFY, CHANGE or ALTER COLUMN'],
    ['CREATE VIEW v AS SELECT 1', 'CREATE VIEW'],
  ])('refuses %s by name', (sql, construct) => {
    expect(() => text(sql, dialect)).toThrow(`${construct} cannot be translated for ${engine}`);
  });
});

test('SQL Server updates one table of a join', () => {
  expect(text('UPDATE t JOIN u ON u.a = t.a SET t.b = u.c', 'mssql')).toBe(
    'UPDATE "t" SET "t"."b" = "u"."c" FROM "t" JOIN "u" ON "u"."a" = "t"."a"',
  );
});

test('nested calls that repeat their operands are refused before their text grows without end', () => {
  expect(() => text(`SELECT ${'GREATEST('.repeat(40)}a${', 1)'.repeat(40)}`, 'mssql')).toThrow(
    expect.objectContaining({ code: 'SQL_TOO_LARGE' }),
  );
});

describe('Oracle', () => {
  test.each([
    ['IN', ') OR "a" IN ('],
    ['NOT IN', ') AND "a" NOT IN ('],
  ])('splits %s after every thousand, written out or bound', (operator, joint) => {
    const written = text(`SELECT 1 FROM t WHERE b AND a ${operator} (${numbers(2001)})`, 'oracle');
    const compiled = compile(`SELECT 1 FROM t WHERE b AND a ${operator} (?)`, {
      dialect: 'oracle',
      parameterKinds: ['integer[]'],
    });
    for (const sql of [written, bindText('oracle', compiled, [numbers(2001)])]) {
      expect(listSizes(sql)).toEqual([1000, 1000, 1]);
      expect(sql.split(joint)).toHaveLength(3);
      expect(sql).toMatch(/<> 0 AND \("a" .*\)\)$/);
    }
    expect(listSizes(text(`SELECT 1 FROM t WHERE a ${operator} (${numbers(1000)})`, 'oracle'))).toEqual([1000]);
  });

  const table = 'tx_library_domain_model_book_copy';
  const column = 'number_of_days_until_it_is_overdue';

  test.each([
    `SELECT ${column} FROM ${table} ORDER BY ${column}`,
    `UPDATE ${table} SET ${column} = 1`,
    `SELECT b.${column} FROM other JOIN ${table} b`,
    `CREATE TABLE ${table} (${column} INT, KEY (${column}))`,
  ])('the entries that its errors suggest make this work: %s', (sql) => {
    const mapping = {};
    for (let round = 0; round < 2; round++) {
      let failure;
      try {
        text(sql, 'oracle', mapping);
      } catch (error) {
        failure = error;
      }
      expect(failure).toMatchObject({
        code: 'SQL_NAME_TOO_LONG',
        message: expect.stringContaining('Oracle allows 30'),
      });
      const entry = JSON.parse(
        /\{.*/
          .exec(failure.message)[0]
          .replaceAll("'", '"')
          .replace(/(\w+):/g, '"$1":'),
      );
      mapping[table] = { ...mapping[table], ...entry[table] };
    }
    expect(text(sql, 'oracle', mapping)).not.toMatch(/"\w{31,}"/);
  });

  test('a long alias is shortened, and the result keeps its name', () => {
    const { sql, columns } = compile(`SELECT a AS ${column} FROM t ORDER BY ${column}`, { dialect: 'oracle' });
    expect(sql).toMatch(/AS ("\w{30}") FROM "t" ORDER BY \1/);
    expect(columns[0].name).toBe(column);
  });
});
