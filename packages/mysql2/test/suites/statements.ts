import { expect, it } from 'vitest';
import type { Context } from '../../../wrapper/test/support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = 1';
const RENAME = 'UPDATE book SET title = MD5(RAND())';

const ROUTINES = [
  `CREATE FUNCTION renamed() RETURNS INT BEGIN ${RENAME}; RETURN 1; END`,
  `CREATE PROCEDURE renaming() ${RENAME}`,
  `CREATE TRIGGER fired AFTER INSERT ON author FOR EACH ROW ${RENAME}`,
  'CREATE VIEW renaming_view AS SELECT renamed() AS n',
  'CREATE VIEW books AS SELECT * FROM book',
];

export function describeStatements({ setUp, join }: Context) {
  it('follows writes inside other statements', async () => {
    const { pool, read } = await setUp({ pool: { size: 1 } }, ROUTINES);
    await pool.query(`PREPARE later FROM '${RENAME}'`);
    for (const sql of [
      'SELECT renamed()',
      'SELECT test.renamed() INTO @n',
      'SELECT * FROM renaming_view',
      'SET @n = renamed()',
      'DO renamed()',
      'CALL renaming()',
      'EXECUTE later',
      `BEGIN NOT ATOMIC ${RENAME}; END`,
      `SET STATEMENT max_statement_time = 9 FOR ${RENAME}`,
      `ANALYZE ${RENAME}`,
      `/*!50100 ${RENAME} */`,
      "INSERT INTO author VALUES (3, 'Cy')",
      RENAME.replace('book', 'books'),
      `SELECT 'a\\';', 2 AS \`;?\`; ${RENAME} WHERE id = 1`,
      `${RENAME} WHERE id = 2--1-2`,
      `${RENAME} WHERE id = ' 1'`,
      `${RENAME} WHERE id = 1.0`,
      `${RENAME} WHERE id = 0x1`,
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
    await pool.query("SET @a = 1; SET wait_timeout = (SELECT 60); SELECT ST_AsText(POINT(1, 2)), GET_LOCK('a', 0)");
    await pool.query('SHOW TABLES');
    const load = () =>
      pool.query("SELECT title FROM book, JSON_TABLE('[1]', '$[*]' COLUMNS (n INT PATH '$')) t WHERE n = id");
    expect([await page('a', load), await page('a', load), await read(TITLE)]).toEqual([true, false, 'hit']);
    await pool.query(RENAME);
    expect(await page('a', load)).toBe(true);
  });

  it('follows autocommit, an implicit commit and a table without transactions', async () => {
    const { pool, read } = await setUp({}, ['CREATE TABLE log (id INT) ENGINE = MyISAM']);
    const client = await pool.connect();
    for (const [query, ...writes] of [
      ['SELECT * FROM log', 'BEGIN', 'INSERT INTO log VALUES (1)'],
      [TITLE, 'DROP TABLE log', 'BEGIN', RENAME, 'BEGIN'],
      [TITLE, 'SET autocommit = 0', RENAME, 'COMMIT'],
      [TITLE, RENAME, 'SET autocommit = 1'],
    ]) {
      for (const write of writes) {
        await read(query);
        await client.query(write);
      }
      expect(await read(query)).toBe('miss');
    }
    client.release();
  });

  it('follows writes from another database', async () => {
    const { url, caches, read } = await setUp({}, ['CREATE DATABASE IF NOT EXISTS other']);
    const { pool } = join(url.replace(/test$/, 'other'), { caches, pool: { size: 1, method: 'execute' } });
    const prepared = `${RENAME} WHERE id = ?`;
    for (const writes of [
      [[RENAME.replace('book', '`test`.book')]],
      [[`USE test; ${RENAME}; USE other`]],
      [['BEGIN'], ['USE test'], [prepared, [1]], ['USE other'], ['COMMIT']],
      [[prepared, [1]]],
    ]) {
      for (const write of writes) {
        await read(TITLE);
        await pool.query(...write);
      }
      expect(await read(TITLE)).toBe('miss');
    }
  });
}
