import { isInstalled, startPostgres, until } from '@unstale/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { TITLE } from './support/any-engine.js';
import { describeAnyServer } from './support/any-server.js';
import { ITEMS, openApp, openOutsider, passBound, PATIENT, POSTGRES_ARGS } from './support/harness.js';

describe.runIf(isInstalled('postgres'))('PostgreSQL', () => {
  let server;
  beforeAll(async () => void (server = await startPostgres({ args: POSTGRES_ARGS })));
  afterAll(() => server?.stop());
  const start = describeAnyServer(
    () => server,
    (count) => `generate_series(1, ${count}) AS n`,
  );
  const withTables = async (setup, options) => {
    const url = await server.createDatabase();
    const outside = await openOutsider(url, setup);
    return { url, outside, app: openApp(url, options) };
  };
  async function setStandbys(names) {
    await server.command(`ALTER SYSTEM SET synchronous_standby_names = '${names}'`);
    await server.command('SELECT pg_reload_conf()');
  }

  it('flushes again once a commit that waited for a standby shows', async () => {
    const { app, outside } = await start();
    await app.cached(TITLE, [1]);
    onTestFinished(() => setStandbys(''));
    await setStandbys('absent');
    await until(
      'the setting',
      async () => (await outside('SHOW synchronous_standby_names'))[0].synchronous_standby_names,
    );
    await passBound();
    const arrived = new Promise((resolve) => app.db.on('invalidation', resolve));
    const write = outside("UPDATE item SET title = 'new' WHERE id = 1");
    await arrived;
    expect(await app.cached(TITLE, [1])).toEqual([{ title: 'one' }]);
    await setStandbys('');
    await write;
    await passBound();
    expect(await app.read(TITLE, [1])).toEqual([{ title: 'new' }]);
  });

  it('never stands in for a synchronous standby', async () => {
    const { app } = await start();
    await app.caughtUp();
    onTestFinished(() => setStandbys(''));
    await setStandbys('*');
    await until('the refusal', () => app.stats().error?.code === 'FOLLOW_SETUP_NEEDED');
    expect(app.stats().error.message).toContain('synchronous_standby_names');
  });

  it.each([true, false])('leaves tables without a key writable, with alterTables: %s', async (alterTables) => {
    const { app, outside } = await withTables(ITEMS, { follow: { alterTables } });
    for (const write of [
      'UPDATE item SET shelf = 20 WHERE id = 1',
      'UPDATE item SET id = 9, shelf = 10 WHERE id = 3',
      'DELETE FROM item WHERE id = 2',
      'ALTER TABLE item DROP CONSTRAINT item_pkey',
      'UPDATE item SET shelf = 10 WHERE id = 1',
      'DELETE FROM item WHERE id = 9',
    ]) {
      const shelf = 'SELECT id FROM item WHERE shelf = 10 ORDER BY id';
      await app.cached(shelf);
      await outside(write);
      await app.caughtUp();
      expect(await app.read(shelf), write).toEqual(await outside.db.query(shelf));
    }
    const rows = await outside("SELECT relreplident::text AS identity FROM pg_class WHERE relname = 'item'");
    expect(rows).toEqual([{ identity: alterTables ? 'f' : 'd' }]);
  });

  it('does not alter a table that others publish', async () => {
    const { app, outside } = await withTables([...ITEMS, 'CREATE PUBLICATION theirs FOR TABLE item']);
    await app.caughtUp();
    expect(await outside("SELECT 1 FROM pg_class WHERE relname = 'item' AND relreplident = 'd'")).toHaveLength(1);
  });

  it('runs unlogged tables uncached, and names them', async () => {
    const { app, outside } = await withTables([
      ...ITEMS,
      'CREATE TABLE visit (id INT)',
      'CREATE VIEW seen AS TABLE visit',
    ]);
    const events = [];
    app.db.on('unfollowed', (event) => events.push(event));
    await app.cached('SELECT id FROM seen');
    await outside('ALTER TABLE visit SET UNLOGGED');
    await app.cached(TITLE, [1]);
    expect(events).toEqual([
      { connection: 'default', tables: [{ table: 'visit', reason: expect.stringContaining('unlogged') }] },
    ]);
    const page = () => app.caches.getCache('pages').getOrSet('page', () => app.db.query('SELECT id FROM visit'));
    await Promise.all([app.read('SELECT id FROM seen'), page()]);
    await outside('INSERT INTO visit VALUES (1)');
    expect([await app.read('SELECT id FROM seen'), await page()]).toEqual([[{ id: 1 }], [{ id: 1 }]]);
  });

  it('covers partitions, odd names, large values and materialized views', async () => {
    const { app, outside } = await withTables(
      [
        'CREATE SCHEMA hidden',
        'CREATE TABLE log (id INT PRIMARY KEY, "a]: ""b" TEXT, body TEXT, list INT[]) PARTITION BY RANGE (id)',
        'CREATE TABLE hidden."Log: 1.x" PARTITION OF log FOR VALUES FROM (0) TO (10)',
        "INSERT INTO log SELECT n, 'old', (SELECT string_agg(md5(m::text), '') FROM generate_series(1, 500) m), '{1}' FROM generate_series(1, 2) n",
        'CREATE MATERIALIZED VIEW total AS SELECT count(*)::int AS n FROM log',
      ],
      PATIENT,
    );
    const [odd, size] = [
      'SELECT `a]: "b` AS odd FROM log WHERE id = 1',
      'SELECT LENGTH(body) AS n FROM log WHERE id = 1',
    ];
    await Promise.all([app.cached(odd), app.cached(size)]);
    await outside(`UPDATE log SET "a]: ""b" = 'new' WHERE id = 1`);
    await app.caughtUp();
    expect(await app.read(odd)).toEqual([{ odd: 'new' }]);
    expect(await app.isHit(size)).toBe(true);
    await outside('DELETE FROM log WHERE id = 2');
    expect(await app.cached('SELECT n FROM total')).toEqual([{ n: 2 }]);
    await outside('REFRESH MATERIALIZED VIEW total');
    await app.caughtUp();
    expect(await app.read('SELECT n FROM total')).toEqual([{ n: 1 }]);
  });

  it("ignores other programs' temporary tables", async () => {
    const { app, outside } = await start();
    await app.cached(TITLE, [1]);
    const flushes = [];
    app.db.on('invalidation', (event) => flushes.push(event));
    await outside('CREATE TEMPORARY TABLE scratch (id SERIAL PRIMARY KEY)');
    await app.caughtUp();
    expect(flushes).toEqual([]);
  });

  it('has only a temporary slot, which it advances and leaves behind nowhere', async () => {
    const { app, outside } = await start();
    await app.caughtUp();
    const slots = async (condition) =>
      await outside(`SELECT temporary FROM pg_replication_slots WHERE database = current_database() AND ${condition}`);
    await outside('UPDATE item SET views = 1');
    const [{ lsn }] = await outside('SELECT pg_current_wal_lsn()::text AS lsn');
    await until(
      'the slot to advance',
      async () => (await slots(`confirmed_flush_lsn >= '${lsn}' AND temporary`)).length === 1,
    );
    await app.caches.close();
    await until('the slot to go', async () => (await slots('true')).length === 0);
  });

  it('gives the statements that an administrator must run, and begins once they were', async () => {
    const plain = await startPostgres();
    onTestFinished(() => plain.stop());
    await openOutsider(plain.url, [...ITEMS, 'CREATE ROLE "the app" LOGIN', 'GRANT SELECT ON item TO "the app"']);
    const app = openApp(plain.url.replace('postgres@', 'the%20app@'));
    expect([await app.isHit(TITLE, [1]), await app.isHit(TITLE, [1])]).toEqual([false, false]);
    await until('the error', () => app.errors.length > 0);
    expect(app.errors[0].code).toBe('FOLLOW_SETUP_NEEDED');
    const statements = app.errors[0].message.match(/ALTER .*;/g);
    expect(statements).toEqual(['ALTER SYSTEM SET wal_level = logical;', 'ALTER ROLE "the app" REPLICATION;']);
    for (const sql of statements) await plain.command(sql);
    await plain.restart();
    await app.cached(TITLE, [1]);
    expect(app.stats().error).toBeUndefined();
  });
});
