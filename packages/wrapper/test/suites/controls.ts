import { startFaultProxy } from '@unstale/testing';
import { expect, it, onTestFinished } from 'vitest';
import { type Context, openCaches } from '../support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = ?';

export function describeControls({ setUp, driver, join, server, emptyDatabase }: Context) {
  it('caches only queries whose tables are all listed', async () => {
    const { read } = await setUp({ cacheTables: ['Book'] }, ['CREATE VIEW titles AS SELECT id, title FROM book']);
    const texts = ['book', 'titles', 'author', 'book WHERE author_id IN (SELECT id FROM author)'];
    const outcomes = [];
    for (const from of texts) outcomes.push(await read(`SELECT * FROM ${from} ORDER BY id`));
    expect([...outcomes, await read('SELECT 1')]).toEqual(['miss', 'miss', undefined, undefined, undefined]);
  });

  it('runs what is not repeatable, and what the caller asks for, uncached', async () => {
    const { read, module, pool } = await setUp({ pool: { size: 1 } });
    expect(await read('SELECT title FROM book WHERE NOW() IS NOT NULL ORDER BY id')).toBe('uncached');
    expect(await read(`${TITLE} FOR UPDATE`, [1])).toBe('uncached');
    await read(TITLE, [1]);
    expect(await module.uncached(() => read(TITLE, [1]))).toBe('uncached');
    await Promise.all([module.uncached(() => pool.query(TITLE, [1])), pool.query(TITLE, [1])]);
    expect(module.stats().results).toMatchObject({ hits: 1, misses: 1, uncached: 4 });
    await expect(module.uncached('work')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  it('keeps apart two servers that are reached at one address', async () => {
    const other = await driver.start();
    onTestFinished(() => other.stop());
    const upstream = { port: 0 };
    const proxy = await startFaultProxy(upstream);
    onTestFinished(() => proxy.stop());
    const [url, caches] = [await emptyDatabase(), openCaches()];
    const targets = [server(), other];
    for (const target of targets) await target.command(`CREATE TABLE owner AS SELECT ${target.port} AS port`);
    for (const { port } of targets) {
      upstream.port = port;
      const { pool } = join(url.replace(server().address, proxy.address), { caches });
      expect(await pool.query('SELECT port FROM owner')).toEqual([{ port }]);
    }
  }, 120_000);

  it('runs one of many identical queries, and gives each caller its own rows', async () => {
    const { pool, module } = await setUp();
    const results = await Promise.all(Array.from({ length: 20 }, () => pool.query(TITLE, [1])));
    for (const rows of results) rows[0].title += '!';
    expect([...results, await pool.query(TITLE, [1])].map(([{ title }]) => title)).toEqual([
      ...Array(20).fill('One!'),
      'One',
    ]);
    expect(module.stats().results).toMatchObject({ hits: 20, misses: 1 });
  });

  it('analyses texts that differ in their literals once, and keeps a bounded number', async () => {
    const { pool, module, read } = await setUp();
    for (let id = 0; id < 30; id++) await read(`SELECT title FROM book WHERE id = ${id} AND title <> 'secret ${id}'`);
    expect(module.stats().statements).toMatchObject({ parsed: 1, size: 1 });
    expect(JSON.stringify(module.stats())).not.toContain('secret');
    await pool.query("UPDATE book SET title = 'New' WHERE id = 2");
    const again = (id) => read(`SELECT title FROM book WHERE id = ${id} AND title <> 'secret ${id}'`);
    expect([await again(1), await again(2)]).toEqual(['hit', 'miss']);
    for (let n = 0; n < 30; n++) await pool.query(`SELECT 1 /* ${'x'.repeat(50_000 + n)} */`);
    expect(module.stats().statements.size).toBeLessThan(25);
  });

  it('emits the events of db', async () => {
    const { pool, module } = await setUp({ includeValues: true, pool: { size: 1 } });
    const events = [];
    for (const name of ['statement', 'invalidation', 'transaction']) module.on(name, (event) => events.push(event));
    await pool.query('BEGIN');
    await pool.query('DELETE FROM book WHERE id > ?', [1]);
    await pool.query('COMMIT');
    await pool.query('SELECT missing FROM book').catch(() => {});
    expect(events).toMatchObject([
      { sql: 'BEGIN' },
      { params: [1], rowCount: 2, duration: expect.any(Number) },
      { outcome: 'committed' },
      { tables: ['book'] },
      { sql: 'COMMIT' },
      { error: { message: expect.stringContaining('missing') } },
    ]);
  });

  it.each([
    [{ cacheTable: 'all' }, 'Did you mean "cacheTables"'],
    [{ cacheTables: 'book' }, "'all' or an array"],
    [{ resultCache: 'querys' }, 'Did you mean "queries"'],
    [{ caches: undefined }, '"caches"'],
  ])('refuses the options %j', (options, text) => {
    expect(() => driver.wrap({ caches: openCaches(), resultCache: 'queries', ...options })).toThrow(text);
  });
}
