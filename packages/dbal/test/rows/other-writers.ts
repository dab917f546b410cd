import { ManualClock, until } from '@unstale/testing';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Connection } from '../../src/connections/connection.js';
import { type Engine, failure, gate, open, openCached, openCaches } from '../support/engines.js';
import { invalidatedBy, withShop } from './shop.js';

const SHELVES = Object.fromEntries(
  [1, 2, 3, 4].map((n) => [`shelf${n}`, `SELECT id, price FROM item WHERE shelf = ${n}`]),
);

/** For the servers, where connections write at the same time, and users have privileges. */
export function describeOtherWriters({ name, newUrl }: Engine) {
  const WAITING =
    name === 'postgres'
      ? "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
      : "SELECT 1 FROM information_schema.PROCESSLIST WHERE INFO LIKE '%item%' AND ID <> CONNECTION_ID() AND TIME_MS > 50";

  /** Runs `between` once, after a write has read its keys and before it is sent. */
  function afterKeysAreRead(between: () => Promise<unknown>) {
    const { run } = Connection.prototype;
    const spy = vi.spyOn(Connection.prototype, 'run').mockImplementation(async function (this: Connection, ...args) {
      const result = await run.apply(this, args);
      if (!args[0].includes('LIMIT 101')) return result;
      spy.mockRestore();
      await between();
      return result;
    });
    onTestFinished(() => spy.mockRestore());
  }

  it('flushes the key that another writer gave the row while this one waited', async () => {
    const url = await newUrl();
    const { db } = await withShop(openCached({ url }));
    const [moved, commit, written, finish] = [gate(), gate(), gate(), gate()];
    const first = db.transaction(async (tx) => {
      await tx.execute('UPDATE item SET shelf = 3 WHERE id = 1');
      moved.release();
      await commit.released;
    });
    await moved.released;
    const second = db.transaction(async (tx) => {
      await tx.execute('UPDATE item SET shelf = 4 WHERE id = 1');
      written.release();
      await finish.released;
    });
    await until('the second writer to wait', async () => (await db.native(WAITING, [], { writes: [] })).length > 0);
    commit.release();
    await Promise.all([first, written.released]);
    expect(await invalidatedBy(db, SHELVES, () => (finish.release(), second))).toBe('shelf3 shelf4');
  });

  it('widens when a row starts to match after the keys were read', async () => {
    const onConnect = name === 'mariadb' ? ['SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED'] : [];
    const { db } = await withShop(openCached({ url: await newUrl(), onConnect }));
    const read = () => db.query('SELECT price FROM item WHERE id = 3', [], { cache: true });
    afterKeysAreRead(() => db.execute("UPDATE item SET shelf = 1 WHERE id = 3 AND sku = 'c' AND shelf = 2").then(read));
    await db.execute('UPDATE item SET price = 5 WHERE shelf = 1');
    expect(await read()).toEqual([{ price: 5 }]);
  });

  it.runIf(name === 'mariadb')('does not rely on locks that a storage engine lacks', async () => {
    const db = openCached({ url: await newUrl() });
    await db.execute('CREATE TABLE t (id INT PRIMARY KEY, k INT, n INT, KEY (k)) ENGINE = MyISAM');
    expect((await db.describe('UPDATE t SET n = 1 WHERE id = 1')).tracking).toMatchObject([{ keys: ['id'] }]);
  });

  it.each([
    ['an index is added', 'CREATE INDEX by_stock ON item (stock)', 'stock', 'reader'],
    [
      'an index is dropped',
      name === 'postgres' ? 'DROP INDEX by_price' : 'DROP INDEX by_price ON item',
      'price',
      'writer',
    ],
    ['an indexed column is added', 'ALTER TABLE item ADD extra INT DEFAULT 0 REFERENCES spare (id)', 'extra', 'reader'],
  ])('invalidates after %s by another program, and only one process knows', async (_, ddl, column, knows) => {
    const [url, caches] = [await newUrl(), openCaches()];
    const outside = open({ url });
    await withShop(outside);
    await outside.native('CREATE INDEX by_price ON item (price)');
    await outside.execute('CREATE TABLE spare (id INT PRIMARY KEY)');
    await outside.execute('INSERT INTO spare VALUES (0)');
    const unaware = openCached({ url, caches, clock: new ManualClock() });
    const count = `SELECT COUNT(*) AS n FROM item WHERE ${column} = 0`;
    await unaware.execute('UPDATE item SET stock = 0 WHERE id = 1');
    if (knows === 'writer') await unaware.query(count, [], { cache: true });
    await outside.native(ddl);
    const aware = openCached({ url, caches });
    const [reader, writer] = knows === 'reader' ? [aware, unaware] : [unaware, aware];
    const insert = () => writer.execute("INSERT INTO item (sku, shelf) VALUES ('d', 1)");
    expect(await invalidatedBy(reader, { count }, insert)).toBe('count');
  });

  it('needs no privilege that the write itself does not need', async () => {
    const [url, caches] = [await newUrl(), openCaches()];
    const { db } = await withShop(openCached({ url, caches }));
    const own = new URL(url);
    own.username = `clerk_${own.pathname.slice(1)}`;
    const user = name === 'postgres' ? own.username : `'${own.username}'@'127.0.0.1'`;
    await db.native(`CREATE USER ${user}`);
    await db.native(
      `GRANT INSERT, UPDATE ON ${name === 'postgres' ? 'item' : `${own.pathname.slice(1)}.*`} TO ${user}`,
    );
    await db.native(`GRANT SELECT (id, shelf, price) ON item TO ${user}`);
    const clerk = openCached({ url: own.href, caches });
    const inTransaction = () => clerk.transaction((tx) => tx.execute('UPDATE item SET price = 6 WHERE id = 3'));
    const update = 'UPDATE item SET price = 5 WHERE id = 1';
    for (const write of [
      inTransaction,
      () => clerk.execute(update),
      () => clerk.execute('UPDATE item SET shelf = 4 WHERE id = 2'),
    ])
      expect(await invalidatedBy(db, SHELVES, write)).toBe('shelf1 shelf2 shelf3 shelf4');
    expect(clerk.stats().results.tracking[update]!.widened).toEqual({ 'keys-not-read': 1 });
    expect((await failure(clerk.execute('DELETE FROM item WHERE id = 1'))).message).toMatch(/denied/);
  });
}
