import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isInstalled } from '@unstale/testing';
import Database from 'better-sqlite3';
import pg from 'pg';
import { afterAll, describe, expect, test } from 'vitest';
import { ENGINES, tableOf, useEngines } from './support.js';

const engines = ENGINES.filter((engine) => engine !== 'mysql');
const { open, urlOf } = useEngines(engines);
const directory = mkdtempSync(join(tmpdir(), 'unstale-tools-'));
afterAll(() => rmSync(directory, { recursive: true }));

const TABLE = `CREATE TABLE t (
  id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY, name VARCHAR(40) NOT NULL COMMENT 'shown', state ENUM('new','old') DEFAULT 'new',
  tags SET('a','b'), data JSON, body TEXT, price DECIMAL(6,2) CHECK (price > 0), twice DECIMAL(8,2) AS (price * 2),
  seen DATETIME(3) DEFAULT NOW(3) ON UPDATE NOW(3), UNIQUE (name), UNIQUE KEY head (body(9), name), FULLTEXT (body))`;

let files = 0;

/** A database, and a way to run SQL on it that knows nothing of Unstale. */
async function withPlainClient(engine) {
  const file = join(directory, `${files++}.db`);
  const url = engine === 'sqlite' ? `sqlite:${file}` : await urlOf(engine);
  async function plain(sql) {
    if (engine === 'sqlite') return void new Database(file).exec(sql).close();
    const client = new pg.Client(url);
    await client.connect();
    await client.query(sql).finally(() => client.end());
  }
  return { url, file, plain };
}

describe.each(engines)('on %s', (engine) => {
  test('a plain client can write to our tables and alter them', async () => {
    const { url, plain } = await withPlainClient(engine);
    const db = await open(engine, { url });
    await db.execute(TABLE);
    await plain(
      "INSERT INTO t (name, price) VALUES ('Émile', 1.5); UPDATE t SET body = 'x'; ALTER TABLE t RENAME COLUMN state TO phase",
    );
    await expect(plain("INSERT INTO t (name) VALUES ('EMILE')")).rejects.toThrow(/unique/i);
    await expect(plain("INSERT INTO t (name, phase) VALUES ('x', 'other')")).rejects.toThrow(/must fit/);
    expect(await db.query("SELECT id, phase, twice FROM t WHERE name = 'emile'")).toEqual([
      { id: 1, phase: 'new', twice: '3.00' },
    ]);
    expect((await tableOf(db, 't')).columns[2]).toMatchObject({ name: 'phase', type: "enum('new','old')" });
  });

  test('notes of format 1 are understood', async () => {
    const { url, plain } = await withPlainClient(engine);
    await plain(readFileSync(new URL(`../fixtures/notes/v1-${engine}.sql`, import.meta.url), 'utf8'));
    const db = await open(engine, { url });
    const { columns, keys } = await tableOf(db, 't');
    expect(columns.map(({ name, type }) => `${name} ${type}`)).toEqual([
      'id int unsigned',
      'name varchar(9)',
      "state enum('b','a')",
      'seen timestamp',
    ]);
    expect(keys.map(({ name, kind, columns }) => `${kind} ${name} ${columns}`)).toEqual([
      'primary PRIMARY id',
      'unique by_name name',
    ]);
    await db.execute("INSERT INTO t VALUES (1, 'Zoë', 'a', '2001-01-01') ON DUPLICATE KEY UPDATE state = 'b'");
    await db.execute("INSERT INTO t VALUES (2, 'ZOE', 'a', '2001-01-01') ON DUPLICATE KEY UPDATE state = 'b'");
    expect(await db.query("SELECT state, seen > '2002-01-01' AS touched FROM t")).toEqual([{ state: 'b', touched: 1 }]);
    expect(await db.query('SELECT * FROM v')).toEqual([{ half: '0.5000' }]);
  });

  test('notes and indexes of format 2 are understood', async () => {
    const { url, plain } = await withPlainClient(engine);
    await plain(readFileSync(new URL(`../fixtures/notes/v2-${engine}.sql`, import.meta.url), 'utf8'));
    const db = await open(engine, { url });
    await db.execute('ALTER TABLE t ADD later VARCHAR(9)');
    await db.execute("INSERT INTO t VALUES ('Maße', 'a\\0', '🍕'), ('mase', '', '🍺')");
    await db.execute("INSERT INTO t (name) VALUES ('MASSE') ON DUPLICATE KEY UPDATE city = CONCAT(city, 'ö')");
    expect(await db.query("SELECT name, city FROM t WHERE later = '🍕' AND city NOT LIKE '%o'")).toEqual([
      { name: 'Maße', city: 'a\0ö' },
    ]);
    expect(await db.query("SELECT * FROM v WHERE name = 'masse'")).toEqual([{ name: 'Maße' }]);
  });
});

test('a note of a later format is not guessed at', async () => {
  const { url, plain } = await withPlainClient('sqlite');
  await plain('CREATE TABLE t (a /* unstale:3 {"type":"int"} */ INT)');
  await expect((await open('sqlite', { url })).schema()).rejects.toMatchObject({ code: 'SCHEMA_TOO_NEW' });
});

test.runIf(isInstalled('sqlite3'))('the sqlite3 shell can dump and restore our tables', async () => {
  const [from, to] = [await withPlainClient('sqlite'), await withPlainClient('sqlite')];
  const db = await open('sqlite', { url: from.url });
  await db.execute(TABLE);
  execFileSync('sqlite3', ['-bail', from.file, "INSERT INTO t (name, body) VALUES ('é', 'x')"]);
  execFileSync('sqlite3', ['-bail', to.file], { input: execFileSync('sqlite3', [from.file, '.dump']) });
  const copy = await open('sqlite', { url: to.url });
  expect(await copy.schema()).toEqual(await db.schema());
  expect(await copy.query('SELECT name FROM t')).toEqual([{ name: 'é' }]);
});

test('a rebuild keeps all that it was not asked to change in a table that we did not make', async () => {
  const { url, plain } = await withPlainClient('sqlite');
  await plain(`
    CREATE TABLE parent ( -- a comment, with (parentheses
      id INTEGER PRIMARY KEY AUTOINCREMENT, [odd, name] TEXT COLLATE RTRIM UNIQUE ON CONFLICT IGNORE DEFAULT (lower('A,B')),
      n INT NOT NULL CONSTRAINT positive CHECK (n > 0), loose, up REFERENCES parent ON DELETE SET NULL NOT DEFERRABLE);
    CREATE TABLE child (id INT, parent INT REFERENCES parent (id) ON DELETE CASCADE, PRIMARY KEY (id)) WITHOUT ROWID, STRICT;
    CREATE TABLE log (n);
    CREATE INDEX partial ON parent (abs(n)) WHERE n > 5;
    CREATE TRIGGER logged AFTER DELETE ON parent BEGIN INSERT INTO log VALUES (old.n); END;
    CREATE VIEW numbers AS SELECT n FROM parent;
    INSERT INTO parent VALUES (1, 'x', 3, x'00', NULL), (9, 'y', 4, 1.5, 1);
    DELETE FROM parent WHERE id = 9;
    INSERT INTO child VALUES (1, 1)`);
  const db = await open('sqlite', { url });
  const objects = () => db.native("SELECT sql FROM sqlite_schema WHERE type <> 'table' ORDER BY name");
  const before = await objects();
  const inTransaction = db.transaction((tx) => tx.execute('ALTER TABLE parent MODIFY n BIGINT'));
  await expect(inTransaction).rejects.toThrow(/outside the transaction/);
  await db.execute('ALTER TABLE parent MODIFY n BIGINT FIRST');
  await db.execute('ALTER TABLE child MODIFY parent INT UNSIGNED, ADD note VARCHAR(9)');

  expect(await objects()).toEqual(before);
  expect(await db.native('SELECT * FROM parent')).toEqual([
    { n: 3, id: 1, 'odd, name': 'x', loose: Buffer.from([0]), up: null },
  ]);
  expect(await db.native('SELECT * FROM child')).toEqual([{ id: 1, parent: 1, note: null }]);
  await plain("INSERT INTO parent (n, [odd, name]) VALUES (5, 'x  '); INSERT INTO parent (n, up) VALUES (6, 1)");
  await expect(plain('INSERT INTO parent (n) VALUES (0)')).rejects.toThrow(/positive/);
  await db.execute('DELETE FROM parent WHERE id = 1');
  expect(await db.native('SELECT id > 9 AS fresh, [odd, name] AS name, up FROM parent')).toEqual([
    { fresh: 1, name: 'a,b', up: null },
  ]);
  expect(await db.native('SELECT n FROM log UNION ALL SELECT count(*) FROM child')).toEqual([
    { n: 4 },
    { n: 3 },
    { n: 0 },
  ]);
});
