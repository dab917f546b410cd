import { beforeAll, beforeEach, expect, test } from 'vitest';
import { column, onEach } from '../support/engines.js';

onEach(['mysql', 'sqlite', 'postgres'], ({ open }) => {
  let db;
  beforeAll(async () => void ({ db } = await open()));
  beforeEach(async () => {
    await db.execute('DROP TABLE IF EXISTS t');
    await db.execute(`CREATE TABLE t (
      id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(5) UNIQUE, n INT NOT NULL DEFAULT 0, day DATE, size ENUM('s','m'),
      touched DATETIME NOT NULL DEFAULT '2000-01-01 00:00:00' ON UPDATE CURRENT_TIMESTAMP)`);
    await db.execute("INSERT INTO t (name) VALUES ('a'), ('b')");
  });

  test('insertId is the first generated id, or else the last one given', async () => {
    const idOf = async (sql, params) => (await db.execute(sql, params)).insertId;
    expect(await idOf("INSERT INTO t (name) VALUES ('c'), ('d')")).toBe(3);
    expect(await idOf('INSERT INTO t (id) VALUES (20), (10)')).toBe(10);
    expect(await idOf('INSERT INTO t (id) VALUES (?)', [0])).toBe(21);
    expect(await idOf('INSERT INTO t (id) VALUES (?), (?), (?)', [30, null, null])).toBe(31);
    expect(await idOf("INSERT IGNORE INTO t (name) VALUES ('A')")).toBe(0);
    expect(await idOf('UPDATE t SET n = 1')).toBe(0);
  });

  test("a value takes the form of its column's type", async () => {
    await db.execute(`CREATE OR REPLACE TABLE forms (
      price DOUBLE(11,2), code BINARY(3), flags BIT(16), token UUID, at TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP)`);
    const token = '0B9F5C1E-7A41-4C55-9D0E-3F2A6B8C1D22';
    await db.execute("INSERT INTO forms VALUES (3.14159, 'a', 'ab', ?, NULL)", [token]);
    await db.execute("INSERT INTO forms SELECT price - 0.04, LEFT(code, 1), CONCAT('a', 'b'), token, at FROM forms");
    const same = { code: Buffer.from('a\0\0'), flags: 24930, token: token.toLowerCase(), recent: 1 };
    expect(
      await db.query(`SELECT CONCAT(price) AS shown, price / 3 AS third, code, flags + 0 AS flags, token,
        at > NOW() - INTERVAL 1 DAY AS recent FROM forms ORDER BY price`),
    ).toEqual([
      { shown: '3.10', third: 1.033333, ...same },
      { shown: '3.14', third: 1.046667, ...same },
    ]);
  });

  test('an upsert reports the row that it met', async () => {
    const upsert = (set) => db.execute(`INSERT INTO t (name) VALUES ('B') ON DUPLICATE KEY UPDATE ${set}`);
    expect(await upsert('n = 1')).toMatchObject({ affectedRows: 2, insertId: 2 });
    expect(await upsert('n = 1')).toMatchObject({ affectedRows: 1, insertId: 0 });
    expect(await upsert('id = LAST_INSERT_ID(id)')).toMatchObject({ insertId: 2 });
  });

  test('upserts at the same time lose no increment', async () => {
    const upsert = () => db.execute("INSERT INTO t (name, n) VALUES ('new', 1) ON DUPLICATE KEY UPDATE n = n + 1");
    await Promise.all(Array.from({ length: 30 }, upsert));
    expect(column(await db.query("SELECT n FROM t WHERE name = 'new'"))).toEqual([30]);
  });

  test('joined and limited updates at the same time lose no increment', async () => {
    const updates = [
      'UPDATE t JOIN (SELECT 1 AS id) one USING (id) SET n = n + 1',
      'UPDATE t SET n = n + 1 ORDER BY id LIMIT 1',
    ];
    await Promise.all(Array.from({ length: 30 }, (_, at) => db.execute(updates[at % 2])));
    expect(column(await db.query('SELECT n FROM t WHERE id = 1'))).toEqual([30]);
  });

  test('a write of several rows that fails changes none', async () => {
    await expect(
      db.execute("INSERT INTO t (name) VALUES ('c'), ('a') ON DUPLICATE KEY UPDATE name = 'b'"),
    ).rejects.toMatchObject({ code: 'UNIQUE_VIOLATION' });
    expect(column(await db.query('SELECT name FROM t ORDER BY id'))).toEqual(['a', 'b']);
  });

  test('ON UPDATE CURRENT_TIMESTAMP touches only the rows that change', async () => {
    await db.execute('UPDATE t SET n = id - 1');
    expect(column(await db.query("SELECT touched > '2000-01-02' FROM t ORDER BY id"))).toEqual([0, 1]);
  });

  test.each([
    ['n', 'seven'],
    ['n', '7x'],
    ['n', 2 ** 40],
    ['name', 'too long'],
    ['day', '2023-02-29'],
    ['day', ''],
    ['size', 'xl'],
  ])('%s cannot store %j', async (name, value) => {
    await expect(db.execute(`INSERT INTO t (${name}) VALUES (?)`, [value])).rejects.toMatchObject({
      code: 'INVALID_DATA',
    });
    await expect(
      db.execute(`UPDATE t SET ${name} = CONCAT(?, LEFT(name, 0)) WHERE id = 1`, [value]),
    ).rejects.toMatchObject({ code: 'INVALID_DATA' });
  });

  test('the zero date is stored, sorted first and read back', async () => {
    await db.execute("UPDATE t SET day = IF(id = 1, '2024-01-01', '0000-00-00')");
    await db.execute("INSERT INTO t (day) VALUES ('0000-00-00')");
    expect(column(await db.query('SELECT day FROM t ORDER BY day'))).toEqual([
      '0000-00-00',
      '0000-00-00',
      '2024-01-01',
    ]);
  });

  test('RETURNING gives the rows written', async () => {
    expect(await db.query("INSERT INTO t (name) VALUES ('c') RETURNING id, n / 2 AS half")).toEqual([
      { id: 3, half: '0.0000' },
    ]);
    expect(await db.query('DELETE FROM t ORDER BY id DESC LIMIT 1 RETURNING name')).toEqual([{ name: 'c' }]);
  });

  test('a subquery that stands for one value must give one row', async () => {
    await expect(db.query('SELECT (SELECT id FROM t)')).rejects.toThrow(/more than (1|one) row/);
  });
});
