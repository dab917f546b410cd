import { untracked } from '@unstale/core';
import { expect, it } from 'vitest';
import type { Context } from '../support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = ?';
const RENAME = 'UPDATE book SET title = ? WHERE id = ?';

export function describeLoaders({ setUp }: Context) {
  it.each([undefined, 'all'])('makes reads dependencies, with cacheTables %s', async (cacheTables) => {
    const { pool, page } = await setUp({ cacheTables });
    await pool.query(TITLE, [1]);
    const load = async () => [await pool.query(TITLE, [1]), await untracked(() => pool.query(TITLE, [2]))];
    expect([await page('a', load), await page('a', load)]).toEqual([true, false]);
    await pool.query(RENAME, ['New', 2]);
    expect(await page('a', load)).toBe(false);
    await pool.query(RENAME, ['New', 1]);
    expect(await page('a', load)).toBe(true);
  });

  it.each([undefined, 'all'])(
    'keeps apart the loaders that wait for one connection, with cacheTables %s',
    async (cacheTables) => {
      const { pool, page } = await setUp({ cacheTables, pool: { size: 1 } });
      const loadAll = (through) => Promise.all([1, 2, 3].map((id) => page(`${id}`, () => through.query(TITLE, [id]))));
      await loadAll(pool);
      await pool.query(RENAME, ['New', 2]);
      expect(await loadAll(pool)).toEqual([false, true, false]);
      const client = await pool.connect();
      await client.query("UPDATE book SET title = 'All'");
      await loadAll(client);
      await client.query(RENAME, ['New', 3]);
      expect(await loadAll(client)).toEqual([false, false, true]);
      client.release();
    },
  );

  it('follows a loader through callbacks', async () => {
    const { pool, page } = await setUp({ cacheTables: undefined });
    await pool.query(TITLE, [1]);
    const load = () =>
      new Promise((resolve) => {
        pool.raw.query('SELECT * FROM author', () => pool.raw.query('SELECT * FROM book', () => resolve(1)));
      });
    expect([await page('a', load), await page('a', load)]).toEqual([true, false]);
    await pool.query(RENAME, ['New', 1]);
    expect(await page('a', load)).toBe(true);
  });

  it("stores what a loader's own transaction committed, and nothing from another's", async () => {
    const { pool, page } = await setUp();
    const client = await pool.connect();
    await client.query(TITLE, [1]);
    const within = (end) => async () => {
      for (const sql of ['BEGIN', 'SELECT * FROM book', end]) await client.query(sql);
    };
    expect([await page('a', within('COMMIT')), await page('a', within('COMMIT'))]).toEqual([true, false]);
    await client.query('BEGIN');
    await client.query(RENAME, ['Never', 1]);
    const load = () => client.query(TITLE, [1]);
    expect([await page('b', load), await page('b', load)]).toEqual([true, true]);
    await client.query('ROLLBACK');
    const rolledBack = async () => {
      for (const sql of ['BEGIN', 'DELETE FROM book', 'SELECT * FROM book', 'ROLLBACK']) await client.query(sql);
    };
    expect([await page('c', rolledBack), await page('c', rolledBack)]).toEqual([true, true]);
    client.release();
  });

  it('does not store a value that read a temporary table or the catalogue', async () => {
    const { pool, page, read } = await setUp({ pool: { size: 1 } });
    const tables = () => pool.query('SELECT COUNT(*) FROM information_schema.tables');
    expect([await page('a', tables), await page('a', tables)]).toEqual([true, true]);
    await read('SELECT * FROM author');
    await pool.query('CREATE TEMPORARY TABLE author (id INT)');
    const load = async () => expect(await pool.query('SELECT * FROM author')).toEqual([]);
    expect([await page('b', load), await page('b', load)]).toEqual([true, true]);
    expect(await read(TITLE, [1])).toBe('uncached');
  });
}
