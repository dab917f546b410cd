import { ManualClock } from '@unstale/testing';
import { expect, it } from 'vitest';
import type { Context } from '../../../wrapper/test/support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = 1';
const RENAME = 'UPDATE book SET title = md5(random()::text)';

const ROUTINES = [
  `CREATE FUNCTION rename() RETURNS int LANGUAGE sql AS '${RENAME}; SELECT 1'`,
  `CREATE FUNCTION touched(author) RETURNS int LANGUAGE sql AS 'SELECT rename()'`,
  `CREATE FUNCTION plus(int, int) RETURNS int LANGUAGE sql AS 'SELECT rename()'`,
  `CREATE FUNCTION first_title() RETURNS text STABLE LANGUAGE sql AS '${TITLE}'`,
  `CREATE PROCEDURE renaming() LANGUAGE sql AS '${RENAME}'`,
  `CREATE FUNCTION fire() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ${RENAME}; RETURN NEW; END'`,
  'CREATE TRIGGER fired AFTER INSERT ON author FOR EACH ROW EXECUTE FUNCTION fire()',
  'CREATE OPERATOR ### (LEFTARG = int, RIGHTARG = int, FUNCTION = plus)',
  'CREATE AGGREGATE total(int) (SFUNC = plus, STYPE = int)',
  'CREATE VIEW inner_view AS SELECT rename()',
  'CREATE VIEW outer_view AS SELECT * FROM inner_view',
  'CREATE VIEW books AS SELECT * FROM book',
];

export function describeStatements({ setUp }: Context) {
  it('follows writes inside other statements', async () => {
    const { pool, read } = await setUp({ pool: { size: 1 } }, ROUTINES);
    await pool.query(`PREPARE later AS ${RENAME}`);
    for (const sql of [
      'SELECT rename()',
      'SELECT a.touched FROM author a',
      'SELECT 1 ### id FROM author',
      'SELECT total(id) FROM author',
      'SELECT * FROM outer_view',
      "SELECT query_to_xml('SELECT rename()', true, true, '')",
      'CALL renaming()',
      'EXECUTE later',
      'EXPLAIN ANALYZE EXECUTE later',
      `DO $$ BEGIN ${RENAME}; END $$`,
      `EXPLAIN ANALYZE ${RENAME}`,
      `WITH book AS (${RENAME} RETURNING id) SELECT * FROM book`,
      "INSERT INTO author VALUES (3, 'Cy')",
      RENAME.replace('book', 'books'),
      `SELECT E'\\''; ${RENAME}; SELECT $a$'$a$`,
      `SELECT 1 /* /* */ ' */; ${RENAME}; --'`,
      `SELECT 1::float(24), 2::float(53); ${RENAME} WHERE id = 2 - 1`,
      `${RENAME} WHERE id = ' +01'`,
      `${RENAME} WHERE id = 1.4::int`,
      `${RENAME} WHERE id = '0'\n'1'`,
      `${RENAME} WHERE id = 1.0`,
    ]) {
      await read(TITLE);
      expect(await read(TITLE), sql).toBe('hit');
      await pool.query(sql);
      expect(await read(TITLE), sql).toBe('miss');
    }
  });

  it('keeps rows through statements that write nothing', async () => {
    const { pool, read, page } = await setUp({ pool: { size: 1 } }, ROUTINES);
    await read(TITLE);
    await pool.query(
      "SHOW ALL; LISTEN a; NOTIFY a; ANALYZE; SET app.user_id = '1'; SELECT pg_advisory_xact_lock(1), random()",
    );
    expect(await read('SELECT first_title() FROM author')).toBe('uncached');
    expect(await read("SELECT title FROM book WHERE '2000-01-01' < ?::date ORDER BY id", ['today'])).toBe('uncached');
    expect(await read(TITLE)).toBe('hit');
    const load = () => pool.query('SELECT first_title()');
    expect([await page('a', load), await page('a', load)]).toEqual([true, false]);
    await pool.query(RENAME);
    expect(await page('a', load)).toBe(true);
  });

  it('tells an array of keys from an array that is one key', async () => {
    const { pool, read } = await setUp({}, ['CREATE INDEX ON book (title)']);
    const many = () => read('SELECT title FROM book WHERE id = ANY (?) ORDER BY id', [[1, 2]]);
    const one = () => read('SELECT id FROM book WHERE title = ?', [['a']]);
    await Promise.all([many(), one()]);
    await pool.query('UPDATE book SET title = ? WHERE id = 3', ['{"a"}']);
    expect([await many(), await one()]).toEqual(['hit', 'miss']);
    await pool.query('DELETE FROM book WHERE id = ANY (?)', ['{2}']);
    expect(await many()).toBe('miss');
  });

  it('learns the keys of written rows, and survives the loss of a key column', async () => {
    const { pool, bare, read } = await setUp({ clock: new ManualClock() });
    const titles = (author) => read('SELECT title FROM book WHERE author_id = ? ORDER BY id', [author]);
    await Promise.all([titles(1), titles(2)]);
    await pool.query("UPDATE book SET title = 'New' WHERE id = 3");
    expect([await titles(1), await titles(2)]).toEqual(['hit', 'miss']);
    await bare.query('ALTER TABLE book DROP COLUMN author_id');
    expect((await pool.raw.query('DELETE FROM book WHERE id = 3')).rowCount).toBe(1);
  });

  it('follows a prepared transaction, a partition and a materialized view', async () => {
    const { pool, read } = await setUp({ pool: { size: 1 } }, [
      'CREATE TABLE log (id INT PRIMARY KEY) PARTITION BY RANGE (id)',
      'CREATE TABLE log_1 PARTITION OF log DEFAULT',
      'CREATE MATERIALIZED VIEW counted AS SELECT count(*) FROM log',
    ]);
    for (const [query, ...writes] of [
      ['SELECT * FROM log WHERE id = 1', 'INSERT INTO log_1 VALUES (1)'],
      ['SELECT * FROM counted', 'REFRESH MATERIALIZED VIEW counted'],
      [TITLE, `BEGIN; ${RENAME}; PREPARE TRANSACTION 'p'`, "COMMIT PREPARED 'p'"],
    ]) {
      for (const write of writes) {
        await read(query);
        await pool.query(write);
      }
      expect(await read(query)).toBe('miss');
    }
  });
}
