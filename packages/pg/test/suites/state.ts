import { createDatabase } from '@unstale/dbal';
import { expect, it, onTestFinished, vi } from 'vitest';
import type { Context } from '../../../wrapper/test/support/harness.js';

const TITLES = 'SELECT title FROM book ORDER BY id';
const TENANT = `DROP SCHEMA IF EXISTS tenant CASCADE; CREATE SCHEMA tenant;
  CREATE TABLE tenant.book (id INT PRIMARY KEY, title TEXT); INSERT INTO tenant.book VALUES (1, 'Theirs')`;

export function describeState({ setUp, join, server }: Context) {
  it.each([
    "SET TIME ZONE 'Asia/Tokyo'",
    "SET DateStyle = 'German'",
    'SET search_path = tenant',
    "SELECT set_config('search_path', 'tenant', false)",
    "DO 'BEGIN SET search_path = tenant; END'",
    "UPDATE pg_settings SET setting = 'tenant' WHERE name = 'search_path'",
  ])('keeps apart the rows after %s', async (sql) => {
    const { pool, bare, read } = await setUp({ pool: { size: 1 } }, [TENANT]);
    const query = "SELECT title, '2020-01-02 03:04Z'::timestamptz::text AS at FROM book ORDER BY id";
    await read(query);
    await Promise.all([pool.query(sql), bare.query(sql)]);
    expect([await read(query), await read(query)]).toEqual(['miss', 'hit']);
    await Promise.all([pool.query('RESET ALL'), bare.query('RESET ALL')]);
    await read(query);
  });

  it('keeps apart the rows after a trigger has changed the search path', async () => {
    const { url, caches, pool } = await setUp({ pool: { size: 1 } }, [
      TENANT,
      `CREATE FUNCTION enter() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN PERFORM set_config('search_path', 'tenant', false); RETURN NULL; END $$`,
      'CREATE TRIGGER enter AFTER INSERT ON author EXECUTE FUNCTION enter()',
    ]);
    await pool.query('INSERT INTO author VALUES (3)');
    expect(await pool.query(TITLES)).toEqual([{ title: 'Theirs' }]);
    expect(await join(url, { caches }).read(TITLES)).toBe('miss');
  });

  it('does not trust an IMMUTABLE function behind a view', async () => {
    const { pool } = await setUp({ pool: { size: 1 } }, [
      "CREATE FUNCTION me() RETURNS int IMMUTABLE LANGUAGE sql AS $$ SELECT current_setting('app.author')::int $$",
      'CREATE VIEW mine AS SELECT * FROM author WHERE id = me(); CREATE VIEW my_name AS SELECT name FROM mine',
    ]);
    for (const [id, name] of Object.entries({ 1: 'Ann', 2: 'Bob' })) {
      await pool.query(`SET app.author = ${id}`);
      expect(await pool.query('SELECT * FROM my_name')).toEqual([{ name }]);
    }
  });

  it('follows writes to a schema that is not on the search path, or only for one transaction', async () => {
    const { url, caches, pool, page } = await setUp({}, [TENANT]);
    const tenant = join(url, { caches, pool: { options: '-c search_path=tenant' } });
    const load = () => pool.query('SELECT * FROM tenant.book');
    for (const write of [
      "UPDATE tenant.book SET title = 'a'",
      "SET LOCAL search_path = tenant; UPDATE book SET title = 'b'",
    ]) {
      await tenant.read(TITLES);
      await pool.query(write);
      expect(await tenant.read(TITLES)).toBe('miss');
    }
    expect([await page('a', load), await page('a', load)]).toEqual([true, false]);
    await tenant.pool.query('DELETE FROM book');
    expect(await page('a', load)).toBe(true);
  });

  it("gives no role another's rows", async () => {
    const { pool, read } = await setUp({ pool: { size: 1 } }, [
      'CREATE ROLE guest; GRANT USAGE ON SCHEMA public TO guest; GRANT SELECT ON book TO guest; GRANT INSERT ON author TO guest',
      'ALTER TABLE book ENABLE ROW LEVEL SECURITY',
      "CREATE POLICY own ON book USING (author_id = current_setting('app.author')::int)",
    ]);
    await read('SELECT * FROM author');
    await pool.query('SET ROLE guest');
    await pool.query("SET app.author = '2'");
    expect(await pool.query(TITLES)).toEqual([{ title: 'Three' }]);
    await pool.query("SET app.author = '3'");
    expect(await pool.query(TITLES)).toEqual([]);
    // It may not read the table, so RETURNING must not be added.
    await pool.query('INSERT INTO author VALUES (1 + 2)');
    await expect(pool.query('SELECT * FROM author')).rejects.toThrow('permission denied');
  });

  it('sends no query of its own inside a transaction', async () => {
    const { pool } = await setUp({ pool: { size: 1 } });
    for (const sql of ['BEGIN', 'SET LOCAL search_path = public', 'SET TRANSACTION ISOLATION LEVEL SERIALIZABLE'])
      await pool.query(sql);
    expect(await pool.query('SHOW lock_timeout')).toEqual([{ lock_timeout: '0' }]);
    await pool.query('COMMIT');
  });

  // This comes last, as the server stays a standby.
  it('stores nothing from a standby, of which dbal warns', async () => {
    const { url, caches, pool, read, page } = await setUp();
    await server().command('CHECKPOINT');
    server().sandbox.write('data/standby.signal', '');
    await server().restart();
    const load = () => pool.query(TITLES);
    expect([await read(TITLES), await page('a', load), await page('a', load)]).toEqual(['uncached', true, true]);
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const db = createDatabase({ url, caches, resultCache: 'queries' });
    onTestFinished(() => db.close());
    await db.query(TITLES, [], { cache: true });
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('standby'), 'UnstaleWarning');
    warn.mockRestore();
  });
}
