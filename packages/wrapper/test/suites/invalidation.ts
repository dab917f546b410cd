import { createDatabase } from '@unstale/dbal';
import { ManualClock, startFaultProxy, until } from '@unstale/testing';
import { expect, it, onTestFinished } from 'vitest';
import { flakyBackend } from '../../../dbal/test/support/flaky-backend.js';
import { type Context, failure, openCaches } from '../support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = ?';
const RENAME = 'UPDATE book SET title = ? WHERE id = ?';

export function describeInvalidation({ driver, setUp, join, server, openPool }: Context) {
  it('keeps rows until their row and column change', async () => {
    const { pool, read } = await setUp();
    expect([await read(TITLE, [1]), await read(TITLE, [1])]).toEqual(['miss', 'hit']);
    await pool.query(RENAME, ['Other', 2]);
    await pool.query('UPDATE book SET sold = sold + 1 WHERE id = 1');
    expect(await read(TITLE, [1])).toBe('hit');
    await pool.query("UPDATE book SET title = 'New' WHERE id = 1");
    expect(await read(TITLE, [1])).toBe('miss');
    await pool.query('DELETE FROM author WHERE id = 1');
    expect(await read(TITLE, [1])).toBe('miss');
  });

  it('invalidates whole tables if told to', async () => {
    const { pool, read } = await setUp({ invalidateBy: 'table' });
    await read(TITLE, [1]);
    await pool.query(RENAME, ['Other', 2]);
    expect(await read(TITLE, [1])).toBe('miss');
  });

  it('invalidates at the commit, and shows nothing uncommitted', async () => {
    const { pool, read } = await setUp();
    const client = await pool.connect();
    await client.query('START TRANSACTION');
    await client.query(RENAME, ['New', 1]);
    await client.query('SAVEPOINT a');
    await client.query(RENAME, ['Never', 1]);
    expect(await client.query(TITLE, [1])).toEqual([{ title: 'Never' }]);
    await client.query('ROLLBACK TO SAVEPOINT a');
    expect([await read(TITLE, [1]), await read(TITLE, [1])]).toEqual(['miss', 'hit']);
    await client.query('COMMIT AND CHAIN');
    expect(await read(TITLE, [1])).toBe('miss');
    await client.query(RENAME, ['Never', 1]);
    await client.query('ROLLBACK');
    expect(await read(TITLE, [1], client)).toBe('hit');
    client.release();
  });

  it.each([
    "UPDATE author SET name = 'x'; UPDATE book SET title = 'New' WHERE id = 1",
    "START TRANSACTION; UPDATE book SET title = 'New'; COMMIT; START TRANSACTION",
    "START TRANSACTION; UPDATE book SET title = 'New'; COMMIT; SELECT missing FROM book",
    "/* a; */ update book set title = 'it''s' where id in (1, 2); -- done",
    'TRUNCATE TABLE book',
    'ALTER TABLE book RENAME COLUMN sold TO bought',
  ])('follows %s', async (sql) => {
    const { pool, read } = await setUp();
    await read('SELECT * FROM book WHERE id = 1');
    const client = await pool.connect();
    await client.query(sql).catch((error) => expect(error.message).toContain('missing'));
    expect(await read('SELECT * FROM book WHERE id = 1')).toBe('miss');
    await client.query('ROLLBACK');
    client.release();
  });

  it('runs the statements of one connection in order, each with the state that the last one left', async () => {
    const { pool, read } = await setUp();
    await read(TITLE, [1]);
    const client = await pool.connect();
    const texts = ['BEGIN', "UPDATE book SET title = 'New'", 'SELECT title FROM book WHERE id = 1', 'ROLLBACK'];
    const results = await Promise.all([...texts, texts[2]].map((sql) => client.query(sql)));
    client.release();
    expect([results[2], results[4]]).toEqual([[{ title: 'New' }], [{ title: 'One' }]]);
  });

  it('shares its tags with dbal', async () => {
    const { url, caches, pool, read } = await setUp();
    const db = createDatabase({ url, caches, resultCache: 'queries' });
    onTestFinished(() => db.close());
    await read(TITLE, [1]);
    await db.execute(RENAME, ['By dbal', 1]);
    expect(await read(TITLE, [1])).toBe('miss');
    await Promise.all([db.query(TITLE, [1], { cache: true }), read(TITLE, [2])]);
    // A process that starts removes the schema marker, which is no reason to invalidate everything.
    await join(url, { caches }).pool.query(TITLE, [3]);
    await pool.query(RENAME, ['Wrapped', 1]);
    expect(await read(TITLE, [2])).toBe('hit');
    expect(await db.query(TITLE, [1], { cache: true })).toEqual([{ title: 'Wrapped' }]);
  });

  it('follows a cascade and a view that another process has only just defined', async () => {
    const clock = new ManualClock();
    const { url, caches, pool, read, page } = await setUp({ clock }, [
      'CREATE TABLE note (id INT PRIMARY KEY, book_id INT)',
      'INSERT INTO note VALUES (1, 1)',
      'CREATE VIEW latest AS SELECT MAX(id) AS id FROM author',
    ]);
    const other = join(url, { caches, clock });
    await read(TITLE, [1]);
    await other.pool.query('ALTER TABLE note ADD FOREIGN KEY (book_id) REFERENCES book (id) ON DELETE CASCADE');
    await other.read('SELECT * FROM note');
    await pool.query('DELETE FROM book WHERE id = 1');
    expect(await other.read('SELECT * FROM note')).toBe('miss');
    for (const [table, id] of [
      ['book', 10],
      ['note', 11],
    ]) {
      await read(TITLE, [2]);
      await other.pool.query(`CREATE OR REPLACE VIEW latest AS SELECT MAX(id) AS id FROM ${table}`);
      const load = () =>
        table === 'book'
          ? read('SELECT * FROM latest')
          : other.module.uncached(() => pool.query('SELECT *, NOW() FROM latest'));
      await page(table, load);
      await other.pool.query(`INSERT INTO ${table} (id) VALUES (${id})`);
      expect(await page(table, load)).toBe(true);
    }
  });

  it('resolves a write whose invalidation failed, and reports it', async () => {
    const { backend, state } = flakyBackend();
    const { pool, errors, bare } = await setUp({ caches: openCaches({ backend }) });
    await pool.query(TITLE, [1]);
    state.down = true;
    await pool.query('UPDATE book SET sold = sold + 1, title = ? WHERE id = 1', ['New']);
    expect(errors.splice(0)).toEqual([expect.objectContaining({ code: 'COMMITTED_NOT_INVALIDATED' })]);
    expect(await pool.query(TITLE, [1])).toEqual([{ title: 'New' }]);
    state.down = false;
    expect(await pool.query(TITLE, [1])).toEqual([{ title: 'New' }]);
    expect(await bare.query('SELECT sold FROM book WHERE id = 1')).toEqual([{ sold: 1 }]);
  });

  it('invalidates when the connection is lost, and again in case the server commits later', async () => {
    const clock = new ManualClock();
    const { module, read, bare } = await setUp({ clock });
    const proxy = await startFaultProxy(server());
    onTestFinished(() => proxy.stop());
    const lossy = openPool(module, server().url.replace(server().address, proxy.address));
    await lossy.query(RENAME, ['First', 1]);
    await read(TITLE, [1]);
    void proxy.loseNextReply();
    await failure(lossy.query(RENAME, ['Second', 1]));
    expect(await read(TITLE, [1])).toBe('miss');

    await lossy.query(RENAME, ['Third', 1]);
    const blocker = await bare.connect();
    await blocker.query('BEGIN');
    await blocker.query('SELECT * FROM book FOR UPDATE');
    const sent = new Promise((resolve) => (proxy.onRequest = resolve));
    const lost = failure(lossy.query("UPDATE book SET title = 'Late'"));
    await sent;
    const running = driver.name === 'pg' ? 'pg_stat_activity WHERE query' : 'information_schema.PROCESSLIST WHERE INFO';
    await until(
      'the write to wait',
      async () => (await bare.query(`SELECT 1 FROM ${running} LIKE 'UPDATE%Late%'`)).length > 0,
    );
    proxy.drop();
    await lost;
    await read(TITLE, [1]);
    await blocker.query('COMMIT');
    blocker.release();
    await until('the write to commit', async () => (await bare.query(TITLE, [1]))[0].title === 'Late');
    await clock.advance(1000);
    expect(await read(TITLE, [1])).toBe('miss');
  });
}
