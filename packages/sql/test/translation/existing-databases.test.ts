import { compile } from 'unstale/sql';
import { beforeAll, expect, test } from 'vitest';
import { column, onEach } from '../support/engines.js';

const ID = '0b9f5c1e-7a41-4c55-9d0e-3f2a6b8c1d22';

onEach(['postgres'], ({ open }) => {
  let db, reader;
  beforeAll(async () => {
    const owner = await open();
    db = owner.db;
    for (const sql of [
      "CREATE TYPE mood AS ENUM ('sad', 'glad')",
      `CREATE TABLE "Things" (id serial PRIMARY KEY, "Name" text UNIQUE, code char(4), token uuid, active boolean NOT NULL DEFAULT false,
        data jsonb, weight real, at timestamptz, opens time, mood mood, amount numeric, address inet)`,
      `INSERT INTO "Things" VALUES (DEFAULT, 'Émile', 'ab', '${ID}', true, '{"a": 1}', 1.1, '2024-01-01 12:00+02', '08:30', 'glad', 1.50, '10.0.0.1')`,
      `INSERT INTO "Things" ("Name") VALUES ('bob')`,
      'CREATE FUNCTION twice(n integer) RETURNS integer LANGUAGE sql RETURN n * 2',
      'CREATE ROLE reader LOGIN',
      'ALTER ROLE reader SET default_transaction_read_only = on',
      'GRANT SELECT ON "Things" TO reader',
    ]) {
      await db.native(sql);
    }
    reader = (await open(owner.url.replace('postgres@', 'reader@'))).db;
  });

  test("a read-only user gets MySQL's meaning from PostgreSQL's own types", async () => {
    const sql = `SELECT name, code, active, active + 1 AS more, weight, at, HOUR(at) AS hour, opens, mood, amount * 2 AS doubled,
        JSON_EXTRACT(data, '$.a') AS a, twice(?) AS called
      FROM things WHERE name = 'EMILE' AND active AND active = 1 AND code = 'AB' AND token = ? AND mood = 'GLAD' AND address = ?`;
    expect(await reader.query(sql, [4, ID.toUpperCase(), '10.0.0.1'])).toEqual([
      {
        name: 'Émile',
        code: 'ab',
        active: 1,
        more: 2,
        weight: 1.1,
        at: expect.stringMatching(/^2024-01-01 10:00:00/),
        hour: 10,
        opens: expect.stringMatching(/^08:30:00/),
        mood: 'glad',
        doubled: '3.00',
        a: '1',
        called: 8,
      },
    ]);
    expect(
      column(
        await reader.query("SELECT name FROM things WHERE token IS NULL OR token IN (?) OR token = 'x' ORDER BY name", [
          [ID],
        ]),
      ),
    ).toEqual(['bob', 'Émile']);
  });

  test('a timestamp without a stated precision keeps its fraction, and shows none where it has none', async () => {
    await db.native('CREATE TABLE visits (id integer, at timestamptz, took time)');
    await db.execute("INSERT INTO visits VALUES (1, '2024-01-31 10:00:00', '1:00'), (2, ?, '1:00:00.5')", [
      new Date('2024-01-31T10:00:00.250Z'),
    ]);
    const sql = `SELECT at + INTERVAL 1 MONTH, at + INTERVAL 1 DAY, TIME(at), CONCAT(at), COALESCE(at, NOW()),
      UNIX_TIMESTAMP(at), SEC_TO_TIME(TIME_TO_SEC(took) * 3) FROM visits ORDER BY id`;
    const withFraction = (fraction) =>
      ['2024-02-29 ', '2024-02-01 ', '', '2024-01-31 ', '2024-01-31 '].map((date) => `${date}10:00:00${fraction}`);
    expect((await db.query(sql)).map(Object.values)).toEqual([
      [...withFraction(''), 1706695200, '03:00:00'],
      [...withFraction('.25'), 1706695200.25, '03:00:01.5'],
    ]);
  });

  test('text that was compiled without a schema runs on columns of any type', async () => {
    await db.native(`CREATE TABLE mixed AS SELECT 'é'::text AS words, 'é'::bytea AS bytes, DATE '2024-01-05' AS day,
      TIMESTAMP '2024-01-05 10:20:30' AS at, INTERVAL '30 hours' AS span, 1230 AS packed, 0 AS seconds`);
    const { sql } = compile(
      `SELECT MD5(bytes) = MD5(words) a, HEX(bytes) b, HOUR(at) c, MINUTE(day) d, HOUR(span) e, MINUTE(packed) f
      FROM mixed WHERE ? IS NULL AND at < day + INTERVAL 1 DAY AND at = COALESCE(at, '1970-01-01', FROM_UNIXTIME(seconds))`,
      { dialect: 'postgres' },
    );
    expect(await db.native(sql, [null])).toEqual([{ a: 1, b: 'C3A9', c: 10, d: 0, e: 30, f: 12 }]);
  });

  test("writes fit PostgreSQL's own types", async () => {
    const upsert =
      'INSERT INTO things (name, token, active, data, opens, mood, address) VALUES (?, ?, ?, ?, ?, ?, ?) ON DUPLICATE KEY UPDATE active = NOT active, data = VALUES(data)';
    expect(await db.execute(upsert, ['new', ID, 1, '[1]', '9:00', 'sad', '::1'])).toMatchObject({
      affectedRows: 1,
      insertId: 3,
    });
    expect(await db.execute(upsert, ['new', ID, true, '[2]', '9:00', 'sad', '::1'])).toMatchObject({ affectedRows: 2 });
    expect(await db.query('SELECT active, data, token FROM things WHERE id = 3')).toEqual([
      { active: 0, data: '[2]', token: ID },
    ]);
  });
});

onEach(['sqlite'], ({ open }) => {
  test("SQLite's own tables and views get MySQL's meaning", async () => {
    const { db } = await open();
    await db.native(
      'CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT, anything, score REAL, price NUMERIC, done BOOLEAN)',
    );
    await db.native("INSERT INTO notes VALUES (1, 'Über', 'Zed', 1.5, 2.5, 1), (2, 'apple', 'abc', 2, 3, 0)");
    await db.native('CREATE VIEW shouted AS SELECT upper(title) AS title, id * 2 AS twice FROM notes');
    expect(
      await db.query(
        "SELECT id / 2 AS half, score * 2 AS s FROM notes WHERE title = 'uber' AND anything = 'ZED' AND done",
      ),
    ).toEqual([{ half: '0.5000', s: 3 }]);
    expect(column(await db.query('SELECT id FROM notes ORDER BY anything'))).toEqual([2, 1]);
    expect(
      column(await db.query("SELECT twice / 8 FROM shouted WHERE title LIKE 'app%' AND twice = '4'")).map(Number),
    ).toEqual([0.5]);
  });
});
