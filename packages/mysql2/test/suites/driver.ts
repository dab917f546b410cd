import { once } from 'node:events';
import { wrapMysql2 } from '@unstale/mysql2';
import { freePort } from '@unstale/testing';
import mysql from 'mysql2';
import promised from 'mysql2/promise';
import { expect, it } from 'vitest';
import { type Context, failure } from '../../../wrapper/test/support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = ?';
const TYPES = `SELECT id, 1.50 AS n, 9007199254740993 AS big, CAST('2020-01-02 03:04' AS DATETIME) AS at, X'00ff' AS b,
  NULL AS nothing, 'é😀' AS text, ? AS given FROM book ORDER BY id`;

export function describeDriver({ setUp, server }: Context) {
  it.each(['query', 'execute'])("gives a hit of %s the caller's own options", async (method) => {
    const { pool, bare, module } = await setUp({ pool: { size: 1 } });
    const typeCast = (field, next) => `${field.type}:${next()}`;
    const variants = [
      {},
      {},
      { rowsAsArray: true },
      { nestTables: true },
      { typeCast },
      { dateStrings: true, supportBigNumbers: true },
    ];
    for (const options of variants) {
      const [mine, theirs] = await Promise.all(
        [pool, bare].map(({ raw }) => raw.promise()[method]({ sql: TYPES, ...options }, ['a'])),
      );
      expect(mine[0]).toStrictEqual(theirs[0]);
      expect(mine[1].map((field) => field.inspect())).toEqual(theirs[1].map((field) => field.inspect()));
      mine[0][0].b?.fill?.(7);
    }
    const refusing = () => JSON.parse('{');
    await expect(pool.raw.promise()[method]({ sql: TYPES, typeCast: refusing }, ['a'])).rejects.toThrow(SyntaxError);
    expect(module.stats().results).toMatchObject({ hits: 6, misses: 1 });
  });

  it('tells the parameters of execute apart, and follows its writes', async () => {
    const { pool, read } = await setUp({ pool: { method: 'execute' } });
    const outcomes = [];
    for (const value of [1, '1', true, Buffer.from('1'), null, 1])
      outcomes.push(await read('SELECT ? AS given FROM author', [value]));
    expect(outcomes).toEqual(['miss', 'miss', 'miss', 'miss', 'miss', 'hit']);
    await Promise.all([read(TITLE, [1]), read(TITLE, [2])]);
    const connection = await pool.raw.promise().getConnection();
    const statement = await connection.prepare("UPDATE book SET sold = 1, title = ? WHERE title <> '?' AND id = ?");
    await statement.execute(['New', 2]);
    await statement.close();
    connection.release();
    expect([await read(TITLE, [1]), await read(TITLE, [2])]).toEqual(['hit', 'miss']);
  });

  it.each([
    ['query', 'UPDATE book SET sold = 1 WHERE id = 1'],
    ['query', 'SELECT 1; SELECT 2'],
    ['query', 'SELEC'],
    ['query', ''],
    ['execute', 'SELEC'],
    ['execute', TITLE, [1, 2]],
    ['execute', 'INSERT INTO book (id) VALUES (?)', [1]],
  ])('answers %s(%j)', async (method, ...args) => {
    const { pool, bare } = await setUp();
    const answers = [];
    for (const { raw } of [bare, pool]) {
      const connection = await raw.promise().getConnection();
      await connection.beginTransaction();
      answers.push(
        await connection[method](...args).then(
          ([rows]) => rows,
          (error) => ({ ...error, message: error.message }),
        ),
      );
      await connection.rollback();
      connection.release();
    }
    expect(answers[1]).toStrictEqual(answers[0]);
  });

  it('passes events and streams through, and follows what they read and write', async () => {
    const { pool, read, page } = await setUp();
    const load = async () =>
      expect(await pool.raw.query('SELECT id FROM book ORDER BY id').stream().toArray()).toContainEqual({ id: 1 });
    await read(TITLE, [3]);
    expect([await page('a', load), await page('a', load)]).toEqual([true, false]);
    const [{ affectedRows }] = await once(pool.raw.query('DELETE FROM book WHERE id = 3'), 'result');
    expect([affectedRows, await read(TITLE, [3]), await page('a', load)]).toEqual([1, 'miss', true]);
    await expect(pool.raw.query('SELECT missing FROM book').stream().toArray()).rejects.toThrow('missing');
  });

  it('keeps what one statement leaves for the next', async () => {
    const { pool } = await setUp({ pool: { size: 1 } });
    for (let round = 0; round < 2; round++) {
      await pool.query('SELECT SQL_CALC_FOUND_ROWS id FROM book LIMIT 1');
      expect(await pool.query('SELECT FOUND_ROWS() AS n')).toEqual([{ n: 3 }]);
      await pool.query('SELECT title + 1 FROM book');
      expect(await pool.query('SHOW WARNINGS')).toHaveLength(3);
    }
  });

  it('covers every way to get a connection', async () => {
    const { url, caches, read } = await setUp();
    const [plain, promise] = [mysql, promised].map((module) => wrapMysql2(module, { caches, resultCache: 'queries' }));
    const cluster = promise.createPoolCluster();
    cluster.add('main', { uri: url });
    const targets = [
      plain.createConnection(url).promise(),
      await plain.createConnectionPromise(url),
      new plain.Connection({ config: new mysql.ConnectionConfig(url) }).promise(),
      await promise.createConnection(url),
      promise.createPool(url),
      cluster.of('*'),
    ];
    for (const [sold, target] of targets.entries()) {
      await read('SELECT sold FROM book');
      // The write is still waiting for its turn when the connection is told to end.
      await Promise.all([target.query('UPDATE book SET sold = ?', [sold + 1]), 'ping' in target && target.end()]);
      expect(await read('SELECT sold FROM book')).toBe('miss');
    }
    await Promise.all([targets[4].end(), cluster.end()]);
    expect(() => wrapMysql2(undefined, {})).toThrow('Pass the mysql2 module');
  });

  it('fails the queries of a connection that could not be opened, or was closed', async () => {
    const { module, url } = await setUp();
    const refused = module.createConnection({ host: server().host, port: await freePort() }).promise();
    const errors = await Promise.all([failure(refused.query(TITLE, [1])), failure(refused.ping())]);
    expect(errors).toMatchObject([{ code: 'ECONNREFUSED' }, { code: 'ECONNREFUSED' }]);
    const closed = module.createConnection(url).promise();
    await closed.end();
    await expect(closed.query(TITLE, [1])).rejects.toThrow('closed state');
  });

  it('invalidates when a write commits after its caller has timed out', async () => {
    const { pool, bare, read } = await setUp();
    const [client, blocker] = [await pool.connect(), await bare.connect()];
    await blocker.query('BEGIN; SELECT * FROM book FOR UPDATE');
    await expect(client.query({ sql: "UPDATE book SET title = 'Late'", timeout: 20 })).rejects.toThrow('timeout');
    await read(TITLE, [1]);
    await blocker.query('COMMIT');
    await client.query('SELECT 1');
    expect(await read(TITLE, [1])).toBe('miss');
    for (const held of [client, blocker]) held.release();
  });
}
