import { describe, expect, test } from 'vitest';
import { ENGINES, useEngines } from './support.js';

const { open } = useEngines(ENGINES.filter((engine) => engine !== 'mysql'));

const TABLE = `CREATE TABLE t (
  id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(40) NOT NULL, email VARCHAR(40), code VARCHAR(9) COLLATE utf8mb4_bin,
  n INT, price DECIMAL(8,2), day DATE, kind VARCHAR(9), rank_ INT NOT NULL, body TEXT, state ENUM('new','old'),
  KEY (name), UNIQUE (email), KEY (code), KEY (n), KEY (price), KEY (day), KEY (kind, rank_), KEY (body(50)), KEY (state))`;

const LOOK_UPS = [
  'id = 7',
  "name = 'Émile'",
  "name IN ('a', 'b')",
  "name BETWEEN 'n10' AND 'n11'",
  "email = 'X@Y'",
  "email > 'zz'",
  "code = 'c7'",
  'n = 7',
  'n < 3',
  'price BETWEEN 1 AND 2.5',
  "day >= '2030-01-01'",
  "kind = 'k7' AND rank_ > 3",
  "body = 'b7'",
  "state = 'old'",
];
const ORDERS = ['id DESC', 'name', 'name DESC', 'email', 'code', 'n', 'n DESC', 'price', 'day DESC'];

describe.each(ENGINES.filter((engine) => engine !== 'mysql'))('on %s', (engine) => {
  test('equality, ranges and ORDER BY use the index', async () => {
    const db = await open(engine);
    await db.execute(TABLE);
    await db.execute(`INSERT INTO t (name, email, code, n, price, day, kind, rank_, body, state)
      WITH RECURSIVE s AS (SELECT 1 AS i UNION ALL SELECT i + 1 FROM s WHERE i < 3000)
      SELECT CONCAT('n', i), CONCAT('e', i), CONCAT('c', i), i, i, '2020-01-01' + INTERVAL i DAY, CONCAT('k', i), i, CONCAT('b', i), 'new' FROM s`);
    if (engine === 'postgres') await db.native('ANALYZE t');
    const planOf = async (sql) =>
      (await db.query(`EXPLAIN ${sql}`)).map((row) => row.detail ?? row['QUERY PLAN']).join('\n');
    const scans = engine === 'sqlite' ? /SCAN t\b/ : /Seq Scan/;
    expect(await planOf('SELECT * FROM t WHERE rank_ + 1 = 7')).toMatch(scans);
    for (const condition of LOOK_UPS)
      expect.soft(await planOf(`SELECT * FROM t WHERE ${condition}`), condition).not.toMatch(scans);
    for (const order of ORDERS) {
      const plan = await planOf(`SELECT * FROM t ORDER BY ${order} LIMIT 5`);
      if (engine === 'postgres') expect.soft(plan, order).not.toMatch(/Sort/);
      // SQLite sorts only the rows whose letters its index cannot fold, which it finds through the index.
      else if (/^(name|email)/.test(order))
        expect.soft(plan, order).toMatch(/MERGE[^]*LEFT\nSCAN t USING INDEX.*\nRIGHT\nSEARCH t/);
      else expect.soft(plan, order).not.toMatch(/TEMP B-TREE/);
    }
  });
});
