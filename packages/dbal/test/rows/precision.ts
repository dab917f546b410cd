import { expect, it } from 'vitest';
import { type Engine, openCached, openCaches } from '../support/engines.js';
import { withShop } from './shop.js';

export function describePrecision({ name, newUrl }: Engine) {
  const start = async (options = {}) => withShop(openCached({ url: await newUrl(), ...options }));

  const READS = {
    price1: 'SELECT price FROM item WHERE id = 1',
    stock1: 'SELECT stock FROM item WHERE id = 1',
    price3: "SELECT price FROM item WHERE sku = 'C'",
    shelf1: 'SELECT id, price FROM item WHERE shelf = 1',
    shelf2: 'SELECT id, price FROM item WHERE shelf = 2',
    shelf3: 'SELECT id, price FROM item WHERE shelf = 3',
    totalStock: 'SELECT SUM(stock) AS n FROM item',
    notes1: 'SELECT n.body FROM item i LEFT JOIN note n ON n.item_id = i.id WHERE i.id = 1',
    notes3: 'SELECT body FROM note WHERE item_id = 3 AND lang = 1',
  };

  it('invalidates the readers of the rows and columns that a write changed, and no others', async () => {
    const { db, invalidatedBy } = await start();
    for (const [write, expected] of [
      ['UPDATE item SET stock = stock - 1 WHERE id = 1', 'stock1 totalStock'],
      ['UPDATE item SET price = 7 WHERE id = 3', 'price3 shelf2'],
      ['UPDATE item SET price = 8 WHERE shelf = 1', 'price1 shelf1'],
      ['UPDATE item SET price = 9 WHERE id = 99', ''],
      ["UPDATE item SET shelf = 3 WHERE sku = 'b'", 'shelf1 shelf3'],
      ["INSERT INTO item (sku, shelf) VALUES ('d', 2)", 'shelf2 totalStock'],
      ["INSERT INTO note VALUES (3, 2, 'x') ON DUPLICATE KEY UPDATE body = 'y'", ''],
      ["REPLACE INTO note VALUES (3, 1, 'z')", 'notes3'],
      ['DELETE FROM item WHERE id = 3', 'notes3 price3 shelf2 totalStock'],
    ])
      expect(await invalidatedBy(READS, () => db.execute(write!)), write).toBe(expected);
  });

  it('is as exact in a transaction, and still names the tables in the event', async () => {
    const { db, invalidatedBy } = await start();
    const events: unknown[] = [];
    db.on('invalidation', ({ tables }) => events.push(tables));
    const write = () =>
      db.transaction(async (tx) => {
        await tx.execute('UPDATE item SET shelf = 3 WHERE id = 2');
        await tx.execute('UPDATE item SET stock = 0 WHERE id = 3');
      });
    expect(await invalidatedBy(READS, write)).toBe('shelf1 shelf3 totalStock');
    expect(events).toEqual([['item']]);
  });

  it('invalidates whole tables for invalidateTables and native writes, and on request', async () => {
    const caches = openCaches();
    const url = await newUrl();
    const { db, invalidatedBy } = await withShop(openCached({ url, caches }));
    const byTable = openCached({ url, caches, invalidateBy: 'table' });
    const update = "UPDATE note SET body = 'new' WHERE item_id = 2";
    for (const write of [
      () => db.invalidateTables(['note']),
      () => db.native(update, [], { writes: ['note'] }),
      () => byTable.execute(update),
    ])
      expect(await invalidatedBy(READS, write)).toBe('notes1 notes3');
  });

  it('reaches native readers, and those that track only tables', async () => {
    const [url, caches] = [await newUrl(), openCaches()];
    const { db } = await withShop(openCached({ url, caches }));
    const byTable = openCached({ url, caches, invalidateBy: 'table' });
    const read = async () => [
      ...(await byTable.query(READS.price1, [], { cache: true })),
      ...(await db.native(READS.price1, [], { reads: ['item'], cache: true })),
    ];
    await read();
    await db.execute('UPDATE item SET price = 5 WHERE id = 1');
    expect(await read()).toEqual([{ price: 5 }, { price: 5 }]);
  });

  it("makes a loader's value depend on the rows that it read, also in a transaction", async () => {
    const caches = openCaches();
    const { db } = await start({ caches });
    let loads = 0;
    const page = (key: string, load: () => Promise<unknown>) =>
      caches.getCache('queries').getOrSet(key, () => (loads++, load()));
    const pages = () =>
      Promise.all([
        page('a', () => db.query(READS.price1)),
        page('b', () => db.transaction((tx) => tx.query(READS.price1))),
      ]);
    await pages();
    await db.execute('UPDATE item SET price = 5 WHERE id = 2');
    await db.execute('UPDATE item SET stock = 5 WHERE id = 1');
    await pages();
    expect(loads).toBe(2);
    await db.execute('UPDATE item SET price = 5 WHERE id = 1');
    expect(await pages()).toEqual([[{ price: 5 }], [{ price: 5 }]]);
  });

  it('widens a write of many rows to its columns, and says so', async () => {
    const { db, invalidatedBy } = await start();
    await db.insert(
      'item',
      Array.from({ length: 150 }, (_, at) => ({ sku: `many${at}`, shelf: 3 })),
    );
    const sql = 'UPDATE item SET price = 1 WHERE shelf = 3';
    expect(await invalidatedBy(READS, () => db.execute(sql))).toBe('price1 price3 shelf3');
    expect(db.stats().results.tracking[sql]!.widened).toEqual({ 'too-many-rows': 1 });
    const last = { last: "SELECT price FROM item WHERE sku = 'many149'" };
    expect(await invalidatedBy(last, () => db.execute('UPDATE item SET price = 2 WHERE shelf = 3'))).toBe('last');
  });

  it('describes how finely a statement is tracked, and why not finer', async () => {
    const { db } = await start();
    await db.execute('CREATE VIEW cheap AS SELECT id FROM item WHERE price < 5');
    const tracking = async (sql: string) => (await db.describe(sql)).tracking;
    expect(await tracking('SELECT price FROM item WHERE sku = ?')).toEqual([
      { table: 'item', by: 'row', keys: ['sku'], columns: ['price', 'sku'] },
    ]);
    expect(await tracking('SELECT id FROM item WHERE price = ?')).toMatchObject([
      { by: 'column', reason: 'not-indexed' },
    ]);
    expect(await tracking('SELECT * FROM item WHERE id > ?')).toMatchObject([
      { by: 'table', reason: 'no-key-condition' },
    ]);
    expect(await tracking('SELECT id FROM cheap WHERE id = ?')).toMatchObject([
      { table: 'cheap', by: 'table', reason: 'view' },
      { table: 'item', by: 'table', reason: 'view' },
    ]);
    expect(await tracking('UPDATE item SET price = ? WHERE id = ?')).toEqual([
      { table: 'item', by: 'row', keys: ['id', 'sku', 'shelf'], columns: ['price'] },
    ]);
    expect(await tracking('UPDATE item SET price = 0')).toMatchObject([{ by: 'column', reason: 'unknown-rows' }]);
    await db.query('SELECT price FROM item WHERE sku = ?', [5], { cache: true });
    expect(db.stats().results.tracking['SELECT price FROM item WHERE sku = ?']).toMatchObject({
      tables: [{ by: 'row' }],
      widened: { 'uncertain-value': 1 },
    });
  });

  it.runIf(name === 'sqlite')("follows a table's own ON CONFLICT REPLACE", async () => {
    const { db, invalidatedBy } = await start();
    await db.native('CREATE TABLE t (id INT PRIMARY KEY, k INT UNIQUE ON CONFLICT REPLACE, n INT)');
    await db.execute('INSERT INTO t VALUES (1, 1, 1)');
    const write = () => db.execute('INSERT INTO t VALUES (2, 1, 2)');
    expect(await invalidatedBy({ first: 'SELECT n FROM t WHERE id = 1' }, write)).toBe('first');
  });

  it.runIf(name !== 'mariadb')("finds a write's rows as the write does under collation: 'engine'", async () => {
    const { db, invalidatedBy } = await start({ collation: 'engine' });
    await db.native('CREATE TABLE t (id INT PRIMARY KEY, k INT, word TEXT, n INT); CREATE INDEX t_k ON t (k)');
    await db.execute("INSERT INTO t VALUES (1, 1, 'B', 0), (2, 1, 'a', 0)");
    const reads = { upper: 'SELECT n FROM t WHERE id = 1', lower: 'SELECT n FROM t WHERE id = 2' };
    // One row matches in either order, but not the same one.
    const write = () =>
      db.execute("UPDATE t SET n = 1 WHERE k = 1 AND word > 'AZ' AND word <> 'B' OR k = 1 AND word = 'b'");
    expect(await invalidatedBy(reads, write)).toBe('lower');
  });

  it.runIf(name === 'mariadb')('lets a MATCH depend on the rows that it does not return', async () => {
    const { db } = await start();
    await db.execute('CREATE TABLE t (id INT PRIMARY KEY, body TEXT, FULLTEXT (body))');
    const { tracking } = await db.describe("SELECT MATCH (body) AGAINST ('word') FROM t WHERE id = 1");
    expect(tracking).toMatchObject([{ by: 'table' }]);
  });
}
