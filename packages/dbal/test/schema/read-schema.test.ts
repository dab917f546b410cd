import { describe, expect, test } from 'vitest';
import { fingerprintOf, readSchema } from '../../src/schema/index.js';
import { ENGINES, tableOf, useEngines } from './support.js';

const { open, urlOf } = useEngines();

const plpgsql = (name, body, returns = 'trigger') =>
  `CREATE FUNCTION ${name}() RETURNS ${returns} LANGUAGE plpgsql AS $$ BEGIN ${body}; END $$`;
const trigger = (table, name) =>
  `CREATE TRIGGER ${name} AFTER INSERT ON ${table} FOR EACH ROW EXECUTE FUNCTION ${name}()`;

const SHARED = [
  'CREATE TABLE a (id INT PRIMARY KEY, name VARCHAR(9))',
  'CREATE TABLE b (id INT, a INT, FOREIGN KEY (a) REFERENCES a (id) ON DELETE CASCADE)',
  'CREATE TABLE c (id INT)',
  'CREATE TABLE log (id INT)',
  'CREATE VIEW joined AS SELECT upper(name) AS name, count(*) AS n FROM a WHERE id IN (SELECT id FROM c) GROUP BY name',
  'CREATE VIEW nested AS SELECT name FROM joined',
  'CREATE VIEW clock AS SELECT id, CURRENT_DATE AS today FROM a',
];
const OWN = {
  sqlite: [
    'CREATE VIEW chance AS SELECT random() AS n FROM a',
    'CREATE TRIGGER logged AFTER INSERT ON c BEGIN INSERT OR IGNORE INTO "log" VALUES (replace(new.id, 1, 2)); END',
  ],
  postgres: [
    'CREATE VIEW chance AS SELECT random() AS n FROM a',
    plpgsql('logged', 'INSERT INTO public.log VALUES (new.id) ON CONFLICT DO NOTHING; RETURN new'),
    trigger('c', 'logged'),
    plpgsql('hidden', "EXECUTE 'DELETE FROM c'; RETURN new"),
    trigger('b', 'hidden'),
  ],
  mysql: [
    'CREATE VIEW chance AS SELECT rand() AS n FROM a',
    'CREATE TRIGGER logged AFTER INSERT ON c FOR EACH ROW INSERT INTO log VALUES (new.id)',
    'CREATE PROCEDURE clear() DELETE FROM c',
    'CREATE TRIGGER hidden AFTER INSERT ON b FOR EACH ROW CALL clear()',
  ],
};

describe.each(ENGINES)('on %s', (engine) => {
  test('finds how far reads and writes reach in a database that we did not make', async () => {
    const db = await open(engine);
    for (const sql of [...SHARED, ...OWN[engine]]) await db.native(sql);
    await db.execute('CREATE VIEW ours AS SELECT DATE_FORMAT(id, "%Y") AS y, CONCAT(name, 1.5) AS c FROM a');
    await db.execute('CREATE VIEW ours_now AS SELECT NOW() AS at');
    const sorted = (names) => (names === 'all' ? names : names.toSorted().join(' '));
    const writes = async (sql) => sorted((await db.describe(sql)).writes);
    const cacheable = async (view) => (await db.describe(`SELECT * FROM ${view}`)).cacheable;
    expect(sorted((await db.describe('SELECT * FROM nested')).reads)).toBe('a c joined nested');
    expect(await Promise.all(['nested', 'ours', 'clock', 'chance', 'ours_now'].map(cacheable))).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
    expect(await writes('DELETE FROM a')).toBe('a b');
    expect(await writes('INSERT INTO c VALUES (1)')).toBe('c log');
    expect(await writes('DELETE FROM c')).toBe('c');
    expect(await writes('INSERT INTO b VALUES (1, 1)')).toBe(engine === 'sqlite' ? 'b' : 'all');
  });

  test('the fingerprint follows the schema, and not the rows', async () => {
    const db = await open(engine);
    const fingerprint = async () => fingerprintOf(await readSchema(engine, (sql, values) => db.native(sql, values)));
    await db.execute('CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, a VARCHAR(9), KEY (a))');
    const first = await fingerprint();
    await db.insert('t', { a: 'x' });
    expect(await fingerprint()).toBe(first);
    await db.execute('ALTER TABLE t MODIFY a VARCHAR(10)');
    expect(await fingerprint()).not.toBe(first);
  });
});

test.runIf(ENGINES.includes('mysql'))(
  'triggers and cascades count for a MariaDB user who may not read them',
  async () => {
    const url = new URL(await urlOf('mysql'));
    const owner = await open('mysql', { url: url.href });
    const grant = `GRANT SELECT, INSERT, UPDATE, DELETE ON ${url.pathname.slice(1)}.* TO writer@'127.0.0.1' IDENTIFIED BY 'writer'`;
    for (const sql of [...SHARED, ...OWN.mysql, grant]) await owner.native(sql);
    url.username = url.password = 'writer';
    const db = await open('mysql', { url: url.href });
    const reaches = async (sql, table) =>
      [(await db.describe(sql)).writes].flat().some((name) => name === 'all' || name === table);
    expect([await reaches('INSERT INTO c VALUES (1)', 'log'), await reaches('DELETE FROM a', 'b')]).toEqual([
      true,
      true,
    ]);
    expect((await db.describe('SELECT * FROM nested')).cacheable).toBe(false);
  },
);

test('a broken SQLite view hides nothing else', async () => {
  const db = await open('sqlite');
  await db.executeScript(
    'CREATE TABLE a (n INT); CREATE TABLE b (n INT); CREATE VIEW v AS SELECT n FROM a; DROP TABLE a',
  );
  expect((await db.schema()).tables.map(({ name, columns }) => [name, columns.length])).toEqual([
    ['b', 1],
    ['v', 0],
  ]);
});

describe.runIf(ENGINES.includes('postgres'))('on postgres', () => {
  test('a user who may only read sees types, keys and defaults', async () => {
    const url = new URL(await urlOf('postgres'));
    const owner = await open('postgres', { url: url.href });
    for (const sql of [
      "CREATE TYPE mood AS ENUM ('sad', 'glad')",
      'CREATE DOMAIN cents AS numeric(8,2)',
      `CREATE TABLE "Item" (id serial PRIMARY KEY, gone int, ok boolean NOT NULL DEFAULT true, mood mood DEFAULT 'glad', price cents,
        at timestamptz(0) DEFAULT now(), tags int[], "Up" int REFERENCES "Item" ON DELETE SET NULL, UNIQUE (price) INCLUDE (at))`,
      'ALTER TABLE "Item" DROP COLUMN gone',
      'CREATE UNIQUE INDEX some_ok ON "Item" (ok) WHERE price > 1',
      'INSERT INTO "Item" (price) VALUES (1)',
      "CREATE ROLE reader LOGIN PASSWORD 'reader'",
      'ALTER ROLE reader SET default_transaction_read_only = on',
      'GRANT SELECT ON "Item" TO reader',
    ]) {
      await owner.native(sql);
    }
    url.username = url.password = 'reader';
    const db = await open('postgres', { url: url.href });
    expect(await tableOf(db, 'Item')).toMatchObject({
      columns: [
        { name: 'id', type: 'int', autoIncrement: true, nullable: false },
        { name: 'ok', type: 'tinyint(1)', default: '1' },
        { name: 'mood', values: ['sad', 'glad'], default: 'glad' },
        { name: 'price', baseType: 'decimal', length: 8, scale: 2 },
        { name: 'at', type: 'datetime', defaultExpression: 'CURRENT_TIMESTAMP' },
        { name: 'tags', type: 'integer[]' },
        { name: 'Up' },
      ],
      keys: [
        { name: 'PRIMARY', columns: ['id'] },
        { kind: 'unique', columns: ['price'] },
        { name: 'some_ok', kind: 'index' },
      ],
      foreignKeys: [{ columns: ['Up'], referencedTable: 'Item', referencedColumns: ['id'], onDelete: 'SET NULL' }],
    });
    expect(await db.query("SELECT ok, price FROM item WHERE mood = 'GLAD'")).toEqual([{ ok: 1, price: '1.00' }]);
  });

  test('partitions, policies and functions are not taken for plain tables', async () => {
    const db = await open('postgres');
    for (const sql of [
      'CREATE TABLE whole (n int) PARTITION BY RANGE (n)',
      'CREATE TABLE part PARTITION OF whole DEFAULT',
      'CREATE TABLE guarded (n int)',
      'ALTER TABLE guarded ENABLE ROW LEVEL SECURITY',
      plpgsql('peek', 'RETURN (SELECT count(*) FROM guarded)', 'int STABLE'),
      'CREATE VIEW peeking AS SELECT peek() AS n',
    ]) {
      await db.native(sql);
    }
    expect((await db.describe('DELETE FROM part')).writes.toSorted()).toEqual(['part', 'whole']);
    for (const name of ['guarded', 'peeking'])
      expect((await db.describe(`SELECT n FROM ${name}`)).cacheable).toBe(false);
  });

  test('a view is dropped with its table only on request', async () => {
    const db = await open('postgres');
    await db.executeScript('CREATE TABLE t (a INT); CREATE VIEW v AS SELECT a FROM t');
    await expect(db.execute('DROP TABLE t')).rejects.toThrow(/the view "v"/);
    await db.execute('DROP TABLE t CASCADE');
    expect((await db.schema()).tables).toEqual([]);
  });

  test('processes that set up the same table at once do not collide', async () => {
    const url = await urlOf('postgres');
    const all = await Promise.all([1, 2, 3].map(() => open('postgres', { url })));
    await Promise.all(all.map((db) => db.execute('CREATE TABLE IF NOT EXISTS t (a VARCHAR(9) PRIMARY KEY)')));
    expect((await tableOf(all[0], 't')).keys).toEqual([{ name: 'PRIMARY', kind: 'primary', columns: ['a'] }]);
  });
});
