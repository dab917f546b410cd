import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { UnstaleError } from 'unstale';
import { compile, parse } from 'unstale/sql';
import { expect, test } from 'vitest';

const statements = readFileSync(new URL('../../../dbal/test/fixtures/definitions/cases.sql', import.meta.url), 'utf8')
  .split('\n')
  .filter((line) => /^(CREATE|ALTER|DROP|RENAME|TRUNCATE)/.test(line));

test('MySQL gets a definition as it was written', () => {
  const sql = 'CREATE TABLE t (a INT) ENGINE=Aria PARTITION BY HASH (a) PARTITIONS 2';
  expect(compile(sql, { dialect: 'mysql' })).toMatchObject({ sql, kind: 'ddl', tables: ['t'], writes: 'all' });
});

test.each([
  ['CREATE TABLE t (a VARCHR(9))', /no type VARCHR.*Did you mean "varchar".*column 19/s],
  ['CREATE TABLE t (a VARCHAR)', /Expected "\("/],
  ['CREATE TABLE t (a DECIMAL(3,4))', /scale/],
  ['CREATE TABLE t (a INT, a INT)', /already has a column "a"/],
  ['CREATE TABLE t (name INT, KEY (nme))', /no column "nme". Did you mean "name"/],
  ['CREATE TABLE t (a INT DEFAULT ?)', /placeholders/],
  ['CREATE TEMPORARY TABLE t (a INT)', /TEMPORARY table cannot be translated for SQLite/],
  ['CREATE TABLE t (a INT) ENGINE=BLACKHOLE', /ENGINE=BLACKHOLE cannot/],
  ['CREATE TABLE t (a TEXT CHECK (MD5(a) <> a))', /MD5\(\) in a default, a check/],
  ['DROP TABLE other.t', /database name in other\.t/],
  ['ALTER TABLE t DROP PARTITION p', /partitions cannot/],
  ['ALTER TABLE t MODIFY a INT', /without the table's definition/],
  ['CREATE DEFINER=`a`@`b` PROCEDURE p() l: BEGIN END', /CREATE PROCEDURE cannot/],
  ['SHOW TABLES', /db\.schema\(\)/],
  ['LOCK TABLES t WRITE', /connections are shared/],
  ['BEGIN', /db\.transaction\(\)/],
])('refuses %s', (sql, message) => {
  expect(() => compile(sql, { dialect: 'sqlite' })).toThrow(message);
});

test('a damaged definition only ever raises an error of ours', () => {
  const words = (sql) => sql.match(/'[^']*'|\w+|\S/g);
  const everyWord = statements.flatMap(words);
  const dialect = fc.constantFrom('sqlite', 'postgres', 'mysql', 'oracle', 'mssql');
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ...everyWord)), { maxLength: 2 });
  fc.assert(
    fc.property(fc.constantFrom(...statements), edits, dialect, (sql, edits, dialect) => {
      const damaged = words(sql);
      for (const [at, count, word] of edits) damaged.splice(at % damaged.length, count, word);
      try {
        parse(damaged.join(' '));
        expect(compile(damaged.join(' '), { dialect, mapping: { t: { columns: { a: 'z' } } } }).sql).not.toContain(
          'undefined',
        );
      } catch (error) {
        if (!(error instanceof UnstaleError)) throw error;
      }
    }),
    { seed: 7, numRuns: 3000 },
  );
});
