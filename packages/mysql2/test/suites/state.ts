import { ManualClock } from '@unstale/testing';
import { expect, it, onTestFinished } from 'vitest';
import type { Context } from '../../../wrapper/test/support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = 1';

export function describeState({ setUp, server }: Context) {
  it.each(["SET time_zone = '+09:00'", 'SET div_precision_increment = 1', 'USE tenant'])(
    'keeps apart the rows after %s',
    async (sql) => {
      const { pool, bare, read } = await setUp({ pool: { size: 1 } }, [
        "CREATE TABLE event (at TIMESTAMP) SELECT '2020-01-02 03:04' AS at",
        "CREATE OR REPLACE DATABASE tenant; CREATE TABLE tenant.event SELECT 'theirs' AS at",
      ]);
      const query = 'SELECT at, 1 / 3 AS third FROM event';
      await read(query);
      await Promise.all([pool.query(sql), bare.query(sql)]);
      expect([await read(query), await read(query)]).toEqual(['miss', 'hit']);
    },
  );

  it("gives no user another's rows", async () => {
    const { pool, read } = await setUp({ pool: { size: 1 } }, [
      'CREATE USER guest; GRANT SELECT ON test.author TO guest',
    ]);
    await read(TITLE);
    const client = await pool.connect();
    await client.raw.promise().changeUser({ user: 'guest' });
    await expect(client.query(TITLE)).rejects.toThrow('denied');
    client.release();
  });

  it.each(['SESSION TRANSACTION', 'TRANSACTION'])(
    'stores nothing after SET %s ISOLATION LEVEL READ UNCOMMITTED',
    async (scope) => {
      const { pool, bare, page } = await setUp({ pool: { size: 1 } });
      const writer = await bare.connect();
      await writer.query("BEGIN; UPDATE book SET title = 'Never'");
      async function load() {
        await pool.query(`SET ${scope} ISOLATION LEVEL READ UNCOMMITTED`);
        expect(await pool.query(TITLE)).toEqual([{ title: 'Never' }]);
      }
      expect([await page('a', load), await page('a', load)]).toEqual([true, true]);
      await writer.query('ROLLBACK');
      writer.release();
      expect(await pool.query(TITLE)).toEqual([{ title: 'One' }]);
    },
  );

  it('stays in a transaction that a failed text left open', async () => {
    const { pool, read } = await setUp();
    const client = await pool.connect();
    await expect(client.query("BEGIN; UPDATE book SET title = 'Never'; SELECT missing")).rejects.toThrow('missing');
    expect(await client.query(TITLE)).toEqual([{ title: 'Never' }]);
    await read(TITLE);
    await client.query('ROLLBACK');
    client.release();
  });

  it('caches nothing where the server reads quotes differently', async () => {
    const { pool, bare, read } = await setUp({ pool: { size: 1 } });
    for (const target of [pool, bare]) await target.query("SET sql_mode = 'ANSI_QUOTES'");
    expect(await read('SELECT "title" FROM book')).toBe('uncached');
  });

  it('stores nothing once the server has become a replica', async () => {
    const clock = new ManualClock();
    const { pool, read, page } = await setUp({ clock });
    await read('SELECT * FROM author');
    await server().command('SET GLOBAL read_only = ON');
    onTestFinished(async () => void (await server().command('SET GLOBAL read_only = OFF')));
    await clock.advance(10_000);
    const load = () => pool.query(TITLE);
    expect([await read(TITLE), await page('a', load), await page('a', load)]).toEqual(['uncached', true, true]);
  });
}
