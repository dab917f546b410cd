import { createRequire } from 'node:module';
import { isInstalled, startPgBouncer } from '@unstale/testing';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { column, type Engine, failure, open } from '../support/engines.js';

const BYTES = Buffer.from([0, 92, 120, 39, 65, 255, 10]);
const databaseOf = (url) => new URL(url).pathname.slice(1);

export function describePostgresSettings({ newUrl, server }: Engine) {
  it.each(['prepared', 'unprepared', ...(isInstalled('pgbouncer') ? ['pooled'] : [])])(
    'gives exact values whatever the output settings, when %s',
    async (mode) => {
      let url = await newUrl();
      for (const setting of [
        'extra_float_digits = 0',
        'bytea_output = escape',
        'IntervalStyle = iso_8601',
        'transform_null_equals = on',
      ]) {
        await server().command(`ALTER DATABASE ${databaseOf(url)} SET ${setting}`);
      }
      if (mode === 'pooled') {
        const pooler = await startPgBouncer(server(), { poolSize: 3 });
        onTestFinished(() => pooler.stop());
        url = pooler.urlFor(url);
      }
      const db = open({ url, preparedStatements: mode === 'prepared' });
      const row = { d: 0.1 + 0.2, b: BYTES, t: '30:00:01', n: null };
      await db.execute('CREATE TABLE things (d DOUBLE, b BLOB, t TIME, n INT)');
      await db.insert('things', row);
      await db.native('VACUUM things');
      const read = (on) => on.query('SELECT * FROM things');
      expect((await Promise.all([read(db), read(db), db.transaction(read)])).flat()).toEqual([row, row, row]);
      expect(await db.native('SELECT n FROM things WHERE n = NULL')).toEqual([]);
      expect((await failure(db.native('SELECT 1 / 0'))).code).toBe('INVALID_DATA');
    },
  );

  it('refuses more parameters than the protocol can count', async () => {
    const values = new Array(65_536).fill(1);
    const db = open({ url: server().url });
    expect((await failure(db.native('SELECT $65536::int', values))).code).toBe('SQL_TOO_LARGE');
    expect((await failure(db.describe(`SELECT 1 IN (${values.map(() => '?')})`))).message).toContain('65535');
  });

  it('reads bytes in the escape format', async () => {
    const db = open({ url: server().url, onConnect: ['SET bytea_output = escape'] });
    expect(column(await db.native('SELECT $1::bytea', [BYTES]))).toEqual([BYTES]);
  });

  it('sorts NULL first where NOT NULL has not been validated', async ({ skip }) => {
    skip(Number(await server().command('SHOW server_version_num')) < 180_000, 'It needs PostgreSQL 18.');
    const db = open({ url: await newUrl() });
    await db.native('CREATE TABLE things (n INT); INSERT INTO things VALUES (1), (NULL)');
    await db.native('ALTER TABLE things ADD CONSTRAINT known NOT NULL n NOT VALID');
    expect(column(await db.query('SELECT n FROM things ORDER BY n'))).toEqual([null, 1]);
  });
}

export function describeMysqlSettings({ newUrl, server }: Engine) {
  async function setGlobal(name, value) {
    const before = await server().command(`SELECT @@global.${name}`);
    onTestFinished(() => server().command(`SET GLOBAL ${name} = ${before}`));
    await server().command(`SET GLOBAL ${name} = ${value}`);
  }

  it("compares a cast with a column of any collation, and keeps the connection's own", async () => {
    const url = await newUrl();
    await server().command(`ALTER DATABASE ${databaseOf(url)} COLLATE utf8mb4_unicode_ci`);
    const db = open({ url, poolSize: 1 });
    await db.native('CREATE TABLE things (id INT, ref VARCHAR(9), other VARCHAR(9) COLLATE utf8mb4_spanish_ci)');
    await db.insert('things', { id: 1, ref: '1', other: '1' });
    for (const name of ['ref', 'other', 'ref']) {
      const where = `WHERE ${name} = CAST(id AS CHAR)`;
      expect(column(await db.query(`SELECT id FROM things ${where} AND id = ?`, [1]))).toEqual([1]);
      expect((await db.execute(`UPDATE things SET id = 1 ${where}`)).affectedRows).toBe(1);
    }
    expect(await db.query('SELECT ref FROM things UNION SELECT CAST(id AS CHAR) FROM things')).toHaveLength(1);
    expect((await failure(db.query('SELECT id FROM things WHERE ref = other'))).errno).toBe(1267);
    expect(column(await db.native('SELECT @@collation_connection'))).toEqual(['utf8mb4_general_ci']);
  });

  it('returns every row whatever sql_select_limit is', async () => {
    await setGlobal('sql_select_limit', 1);
    expect(await open({ url: await newUrl() }).query('SELECT 1 UNION SELECT 2')).toHaveLength(2);
  });

  it.each([0, 2])('runs new statements when max_prepared_stmt_count is %i', async (limit) => {
    await setGlobal('max_prepared_stmt_count', limit);
    const db = open({ url: await newUrl() });
    const numbers = Array.from({ length: 12 }, (_, n) => n);
    const results = await Promise.all(numbers.map((n) => db.query(`SELECT ${n} * ? AS n`, [1])));
    expect(column(results.flat())).toEqual(numbers);
  });

  it.each(['', 'NO_BACKSLASH_ESCAPES'])('gives the same rows unprepared as prepared, in mode "%s"', async (mode) => {
    const db = open({ url: await newUrl(), onConnect: [`SET sql_mode = '${mode}'`] });
    const quoted = mode ? "'?\\'" : "'?\\'?'";
    const sql = `SELECT ? AS v, ${quoted} AS \`?\`, /* ? */ 1-? AS w, n FROM (SELECT 2 AS n UNION ALL SELECT 1) t # ?
      ORDER BY n LIMIT ?, ?`;
    const value = fc.oneof(
      fc.string({ unit: fc.constantFrom(...'\'"\\?\0\n%é😀a') }),
      fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n),
      fc.double({ noNaN: true, min: -1e300, max: 1e300 }).filter((n) => !Object.is(n, -0)),
      fc.uint8Array().map((bytes) => Buffer.from(bytes)),
      fc.constant(null),
    );
    const cases = fc.sample(fc.tuple(value, fc.integer()), { seed: 16, numRuns: 100 });
    const runAll = () => Promise.all(cases.map((values) => db.native(sql, [...values, 0, '1'])));
    const prepared = await runAll();
    await setGlobal('max_prepared_stmt_count', 0);
    expect(await runAll()).toEqual(prepared);
  });

  it('computes exactly with a mysql2 that cannot send integers', async () => {
    const mysql = createRequire(import.meta.url)('mysql2');
    const { TypedParameter } = mysql;
    onTestFinished(() => void (mysql.TypedParameter = TypedParameter));
    mysql.TypedParameter = undefined;
    const db = open({ url: await newUrl() });
    expect(await db.query('SELECT ? + 1 AS a, 7 / ? AS b, 0.10 * ? AS c LIMIT ?', [2n ** 60n, 2, 3, 1])).toEqual([
      { a: 2n ** 60n + 1n, b: '3.5000', c: '0.30' },
    ]);
  });
}
