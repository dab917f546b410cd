import Database from 'better-sqlite3';
import { beforeAll, expect, test } from 'vitest';
import { isUnfolded, textIndexKey } from '../../src/collation/index-key.js';
import { GENERAL } from '../../src/collation/collations.js';
import { column, onEach } from '../support/engines.js';

onEach(['sqlite', 'postgres'], ({ dialect, open }) => {
  let db;
  beforeAll(async () => {
    ({ db } = await open());
    await db.execute(`CREATE TABLE people (
      id INT PRIMARY KEY, name VARCHAR(40) NOT NULL, city VARCHAR(40), token VARCHAR(40) COLLATE utf8mb4_bin, team INT,
      born DATE, seen DATETIME NOT NULL, pay DECIMAL(8,2), size ENUM('s','m','l'), note TEXT,
      UNIQUE KEY (name), KEY (city), KEY (token), KEY (team, name), KEY (born), KEY (seen), KEY (pay), KEY (size))`);
    await db.execute(`INSERT INTO people
      WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
      SELECT i, CONCAT('Name', i), CONCAT(IF(i % 500, 'Köln', 'Łódź'), i), CONCAT('t', i), i % 200, '2000-01-01' + INTERVAL i DAY,
        '2000-01-01' + INTERVAL i HOUR, i / 4, IF(i % 1000, 's', 'l'), REPEAT('x', 200) FROM n`);
    await db.native('ANALYZE');
  }, 60_000);

  const planOf = async (sql, params) =>
    (await db.query(`EXPLAIN ${sql}`, params)).map((row) => Object.values(row).at(-1).slice(0, 120)).join('\n');

  test.each([
    ['id = ?', 7],
    ['id = ?', '7'],
    ['id < ?', '7.5'],
    ['id IN (?)', [1, 2]],
    ['id IN (?)', ['1', '2']],
    ['name = ?', 'NAME7'],
    ['? = name', 'náme7 '],
    ['name IN (?)', ['name7', 'name8']],
    ["name IN ('name7', ?)", 'name8'],
    ["name BETWEEN 'name70' AND ?", 'name71'],
    ['name LIKE ?', 'name700%'],
    ['city = ?', 'koln7'],
    ['token = ?', 't7'],
    ['team = 7 AND name > ?', 'name3'],
    ['born = ?', '2000-2-1'],
    ["born BETWEEN '2000-02-01' AND ?", new Date('2000-02-03T10:00:00Z')],
    ["seen >= '2000-02-01' AND seen < ?", '2000-02-02'],
    ['pay = ?', '1.25'],
    ['pay = ?', 1.25],
    ['size = ?', 'L'],
  ])('WHERE %s with %j searches an index', async (condition, value) => {
    const sql = `SELECT note FROM people WHERE ${condition}`;
    const plan = await planOf(sql, [value]);
    expect(plan).toMatch(dialect === 'sqlite' ? /SEARCH people/ : /Index Cond/);
    expect(plan).not.toMatch(/SCAN people|Seq Scan/);
    expect(await db.query(sql, [value])).not.toHaveLength(0);
  });

  test('a join on text searches an index', async () => {
    const plan = await planOf('SELECT b.note FROM people a JOIN people b ON b.name = a.city WHERE a.id = 3');
    expect(plan).not.toMatch(/SCAN [ab]|Seq Scan/);
  });

  test.each(['id DESC', 'seen', 'born', 'born DESC', 'pay', 'token'])('ORDER BY %s sorts nothing', async (order) => {
    expect(await planOf(`SELECT note FROM people ORDER BY ${order} LIMIT 5`)).not.toMatch(/TEMP B-TREE|Sort/);
  });

  test.each([
    'ORDER BY name',
    'ORDER BY city DESC',
    "WHERE name > 'name3' ORDER BY name",
    'WHERE team = 7 ORDER BY name',
    'ORDER BY team, name',
  ])('%s reads the index in its order', async (clauses) => {
    const plan = await planOf(`SELECT note FROM people ${clauses} LIMIT 5`);
    // SQLite's second stream sorts the rows that the index cannot fold.
    const main = dialect === 'sqlite' ? plan.split('RIGHT')[0] : plan;
    expect(main).toMatch(/USING INDEX|Index Scan/);
    expect(main).not.toMatch(/TEMP B-TREE|Sort/);
  });

  test('rows with rarer letters are found and ordered among the others', async () => {
    expect(column(await db.query('SELECT id FROM people WHERE city = ?', ['łODZ500']))).toEqual([500]);
    expect(column(await db.query('SELECT city FROM people ORDER BY city DESC LIMIT 9, 2'))).toEqual([
      'Łódź1000',
      'Köln999',
    ]);
  });
});

test("SQLite's index key is the collation's key for every character that it does not set aside", () => {
  const key = textIndexKey('sqlite', GENERAL, 'c');
  const characters =
    'WITH RECURSIVE n (i) AS (SELECT 33 UNION ALL SELECT i + 1 FROM n WHERE i < 66000) SELECT char(i) AS c FROM n WHERE i NOT BETWEEN 55296 AND 57343';
  const rows = new Database(':memory:')
    .prepare(`SELECT c, ${key} AS key FROM (${characters}) WHERE NOT ${isUnfolded(key)}`)
    .all();
  expect(rows.length).toBeGreaterThan(60_000);
  expect(rows.filter(({ c, key }) => GENERAL.fold(c) !== key)).toEqual([]);
});
