import { InvalidationError } from '@unstale/dbal';
import { ManualClock, until } from '@unstale/testing';
import { expect, it, vi } from 'vitest';
import { column, failure, gate, open, openCached, openCaches, temporaryFile, withPages } from './support/engines.js';
import { flakyBackend } from './support/flaky-backend.js';
import { testDriver } from './support/test-driver.js';

const TITLE = 'SELECT title FROM pages WHERE uid = 1';
const CACHE = { cache: true };

it('shows the line to add when there is no result cache', async () => {
  const error = await failure(open().query('SELECT 1', [], CACHE));
  expect(error).toMatchObject({
    code: 'RESULT_CACHE_MISSING',
    message: expect.stringContaining("resultCache: 'queries'"),
  });
});

it('tells apart values, their types, and databases', async () => {
  const caches = openCaches();
  const db = openCached({ caches });
  const values = [
    1,
    '1',
    2n ** 60n,
    String(2n ** 60n),
    1.5,
    null,
    'null',
    Buffer.from('1'),
    '\ud800',
    '\ud801',
    new Date(0),
  ];
  for (const value of [...values, ...values]) {
    expect(await db.query('SELECT ? AS v', [value], CACHE)).toStrictEqual(await db.query('SELECT ? AS v', [value]));
  }
  expect(db.stats().results).toMatchObject({ hits: values.length, misses: values.length });
  const [one, two] = [await withPages(openCached({ caches })), await withPages(openCached({ caches }))];
  await two.update('pages', { title: 'Two' }, { uid: 1 });
  expect(column([...(await one.query(TITLE, [], CACHE)), ...(await two.query(TITLE, [], CACHE))])).toEqual([
    'Home',
    'Two',
  ]);
});

it('invalidates across mappings', async () => {
  const [url, caches] = [`sqlite:${temporaryFile()}`, openCaches()];
  const plain = await withPages(openCached({ url, caches }));
  const mapped = openCached({ url, caches, mapping: { sites: { table: 'pages' } } });
  const read = async () => column(await mapped.query('SELECT title FROM sites WHERE uid = 1', [], CACHE));
  await read();
  await plain.update('pages', { title: 'a' }, { uid: 1 });
  expect(await read()).toEqual(['a']);
  await open({ url }).update('pages', { title: 'b' }, { uid: 1 });
  await mapped.invalidateTables(['sites']);
  expect(await read()).toEqual(['b']);
});

it('takes the loading options', async () => {
  const clock = new ManualClock();
  const caches = openCaches({ clock });
  const db = await withPages(openCached({ caches }));
  const bypass = (title: string) => db.native('UPDATE pages SET title = ? WHERE uid = 1', [title], { writes: [] });
  const read = async () =>
    column(await db.query(TITLE, [], { cache: { lifetime: 10, staleWhileRevalidate: 60, tags: ['menu'] } }))[0];
  await db.query(TITLE, [], CACHE);
  await read();
  await bypass('a');
  await caches.getCache('queries').flushByTag('menu');
  expect(await read()).toBe('a');
  await bypass('b');
  await clock.advance(11);
  expect(await read()).toBe('a');
  await until('the refresh', async () => (await read()) === 'b');
  await clock.advance(11);
  await db.update('pages', { title: 'c' }, { uid: 1 });
  expect(await read()).toBe('c');
});

it('stores no rows that a write overtook, and none from before a held write', async () => {
  const { driver, hooks } = testDriver(temporaryFile());
  const db = await withPages(openCached({ driver }));
  for (const [hook, pattern, title] of [
    ['after', /^SELECT .*title/, 'a'],
    ['before', /^UPDATE/, 'b'],
  ] as const) {
    const [reached, resume] = [gate(), gate()];
    hooks[hook] = async (sql) => {
      if (!pattern.test(sql)) return;
      hooks[hook] = undefined;
      reached.release();
      await resume.released;
    };
    const calls = [() => db.query(TITLE, [], CACHE), () => db.update('pages', { title }, { uid: 1 })];
    const [held, other] = hook === 'after' ? calls : calls.toReversed();
    const pending = held!();
    await reached.released;
    await other!();
    resume.release();
    await pending;
    expect(column(await db.query(TITLE, [], CACHE))).toEqual([title]);
  }
});

it('defers invalidateTables in a transaction until its end', async () => {
  const db = await withPages(openCached());
  await db.query(TITLE, [], CACHE);
  await db.transaction(async (tx) => {
    await tx.native("UPDATE pages SET title = 'a' WHERE uid = 1", [], { writes: [] });
    await tx.invalidateTables(['pages']);
    expect(db.stats().results.invalidations).toBe(2);
  });
  expect(column(await db.query(TITLE, [], CACHE))).toEqual(['a']);
});

it('answers through an outage, and tells a committed write from a failed one', async () => {
  const { backend, state } = flakyBackend();
  const db = await withPages(openCached({ caches: openCaches({ cacheConfigurations: { queries: { backend } } }) }));
  await db.query(TITLE, [], CACHE);
  state.down = true;
  const error = await failure(db.update('pages', { title: 'a' }, { uid: 1 }));
  expect(error).toBeInstanceOf(InvalidationError);
  expect(error).toMatchObject({ code: 'COMMITTED_NOT_INVALIDATED', committed: true, result: { affectedRows: 1 } });
  expect(await failure(db.transaction((tx) => tx.delete('pages', { uid: 3 }).then(() => 'done')))).toMatchObject({
    result: 'done',
  });
  expect((await failure(db.insert('pages', { title: 'a' }))).code).toBe('UNIQUE_VIOLATION');
  expect(column(await db.query(TITLE, [], CACHE))).toEqual(['a']);
  const around = failure(open().transaction(() => db.delete('pages', { uid: 2 })));
  expect(await around).toMatchObject({ code: 'TRANSACTION_ABORTED', cause: { committed: true } });
  state.down = false;
  expect(column(await db.query(TITLE, [], CACHE))).toEqual(['a']);
});

it('returns a result that is too large to store', async () => {
  const caches = openCaches({
    cacheConfigurations: { queries: { backend: 'transientMemory', options: { maxBytes: 10_000 } } },
  });
  const db = openCached({ caches });
  for (let round = 0; round < 2; round++) {
    expect(await db.query("SELECT REPEAT('x', 50000) AS x", [], CACHE)).toEqual([{ x: 'x'.repeat(50_000) }]);
  }
  expect(db.stats().results.misses).toBe(2);
});

it('keeps rows in a further cache once writes invalidate it', async () => {
  const cache = openCaches().getCache('queries');
  const db = await withPages(open());
  const read = () => db.query(TITLE, [], { cache: { in: cache } });
  expect((await failure(read())).message).toContain('addResultCache');
  db.addResultCache(cache);
  await Promise.all([read(), read()]);
  await db.update('pages', { title: 'a' }, { uid: 1 });
  expect(column(await read())).toEqual(['a']);
  expect(db.stats().results).toMatchObject({ hits: 1, misses: 2 });
});

it('caches native SQL by the tables that it names', async () => {
  const db = await withPages(openCached());
  const read = async (sql = TITLE) => column(await db.native(sql, [], { reads: ['pages'], cache: true }));
  expect((await failure(db.native(TITLE, [], CACHE))).message).toContain('reads');
  await read();
  await read();
  await db.update('pages', { title: 'a' }, { uid: 1 });
  expect(await read()).toEqual(['a']);
  for (const sql of ['SELECT random()', "SELECT datetime('now')"]) await read(sql);
  expect(db.stats().results).toMatchObject({ hits: 1, misses: 2, uncached: 2 });
});

it('counts by statement and by table, in bounded memory', async () => {
  const db = await withPages(openCached());
  for (let round = 0; round < 3; round++) await db.query(TITLE, [], CACHE);
  await db.delete('pages', { uid: 3 });
  const { byStatement, byTable } = db.stats().results;
  expect(byStatement).toEqual({ [TITLE]: { hits: 2, misses: 1, uncached: 0, invalidations: 1 } });
  expect(byTable).toEqual({ pages: { hits: 2, misses: 1, uncached: 0, invalidations: 2 } });
  for (let n = 0; n < 600; n++) await db.query(`SELECT ${n}`, [], CACHE);
  expect(Object.keys(db.stats().results.byStatement)).toHaveLength(500);
});

it('stores rows and tags in format 1', async () => {
  const caches = openCaches();
  const getOrSet = vi.spyOn(caches.getCache('queries'), 'getOrSet');
  const db = await withPages(
    openCached({ caches, driver: { ...testDriver(temporaryFile()).driver, database: 'site' } }),
  );
  await db.query('SELECT uid, title FROM pages WHERE title = ?', ['News'], CACHE);
  const [key, , options] = getOrSet.mock.lastCall!;
  expect(key).toMatch(/^rows:1:[\w-]{43}$/);
  const stored = { tags: options!.tags, value: await caches.getCache('queries').get(key) };
  const { tags, value } = (await import('./fixtures/result-v1.json')).default;
  expect(stored).toEqual({ tags: expect.arrayContaining(tags), value });
});
