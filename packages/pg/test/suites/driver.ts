import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { wrapPg } from '@unstale/pg';
import { freePort, until } from '@unstale/testing';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import Cursor from 'pg-cursor';
import QueryStream from 'pg-query-stream';
import { expect, it } from 'vitest';
import { type Context, failure, openCaches } from '../../../wrapper/test/support/harness.js';

const TITLE = 'SELECT title FROM book WHERE id = $1';
const TYPES = `SELECT id, 1.50 AS n, '2020-01-02 03:04'::timestamptz AS at, '\\x00ff'::bytea AS b, '{"a":[1]}'::jsonb AS j,
  ARRAY[1, NULL] AS list, '1 day'::interval AS i, NULL AS nothing, 1 AS id, 2 AS "__proto__", $1::text AS given FROM book ORDER BY 1`;

const publicPart = ({ constructor, command, rowCount, oid, rows, fields }) => ({
  constructor,
  command,
  rowCount,
  oid,
  rows,
  fields,
});

export function describeDriver({ setUp, server }: Context) {
  it('is made of subclasses, and leaves the module alone', () => {
    const module = wrapPg(pg, { caches: openCaches(), resultCache: 'queries' });
    expect([new module.Pool(), new module.Client()]).toEqual([expect.any(pg.Pool), expect.any(pg.Client)]);
    expect([module.types, module.native, pg.uncached]).toEqual([pg.types, null, undefined]);
    expect(() => wrapPg(new pg.Pool(), {})).toThrow('Pass the pg module');
  });

  it("gives a hit the caller's own row mode and type parsers", async () => {
    const { pool, bare, module } = await setUp({ pool: { size: 1 } });
    const tagged = { getTypeParser: (type) => (value) => `${type}:${value}` };
    const values = [{ toPostgres: () => 'own' }];
    for (const options of [{}, {}, { rowMode: 'array' }, { types: tagged }, { name: 'named' }]) {
      const [mine, theirs] = await Promise.all(
        [pool, bare].map(({ raw }) => raw.query({ text: TYPES, values, ...options })),
      );
      expect(publicPart(mine)).toStrictEqual(publicPart(theirs));
    }
    expect((await pool.raw.query({ name: 'named', values: ['other'] })).rows[0].given).toBe('other');
    const client = await pool.raw.connect();
    client.setTypeParser(1700, () => {
      throw new Error('No numbers.');
    });
    await expect(client.query(TYPES, values)).rejects.toThrow('No numbers.');
    client.release();
    expect(module.stats().results).toMatchObject({ hits: 5, misses: 2 });
  });

  it.each([
    ['UPDATE book SET sold = 1 WHERE id = 1;'],
    ['UPDATE book AS "a b" SET sold = 1 WHERE id = $1 RETURNING * -- note', [1]],
    ['DELETE FROM book WHERE id = 3; -- note'],
    ['INSERT INTO book (id) VALUES (2 + 2), (5) ON CONFLICT DO NOTHING RETURNING title, id'],
    [{ text: 'DELETE FROM book WHERE id = 1 RETURNING id', rowMode: 'array' }],
    ['UPDATE book SET sold = nothing WHERE id = 1'],
    ['INSERT INTO book (id) VALUES (0 + 1)'],
    ['SELECT 1; SELECT 2'],
    ['SELEC'],
    [''],
    [TITLE, 'no array'],
    [TITLE, [{ toPostgres: () => JSON.parse('{') }]],
    [{ text: 'SELECT * FROM book', rows: 1 }],
    [{ text: TITLE, values: [1], binary: true }],
    [{ name: 'unknown' }],
    [{}],
  ])('answers %j', async (...args) => {
    const { pool, bare } = await setUp();
    const answers = [];
    for (const { raw } of [bare, pool]) {
      const client = await raw.connect();
      if (raw === bare.raw) await client.query('BEGIN');
      answers.push(await client.query(...args).catch((error) => ({ ...error, message: error.message })));
      await client.query('ROLLBACK');
      client.release();
    }
    expect(answers[1]).toStrictEqual(answers[0]);
  });

  it('passes cursors, streams and COPY through, and follows what they read and write', async () => {
    const { pool, read, page } = await setUp();
    const client = await pool.raw.connect();
    await client.query(new Cursor('SELECT * FROM author')).close();
    const loaders = {
      cursor: () => client.query(new Cursor(TITLE, [9])).read(5),
      stream: () => client.query(new QueryStream(TITLE, [9])).toArray(),
      copy: () => text(client.query(copyStreams.to('COPY book TO STDOUT'))),
    };
    const loadAll = async () => Promise.all(Object.entries(loaders).map(([key, load]) => page(key, load)));
    const writes = [
      () => pipeline(Readable.from(['9\tNine\n']), client.query(copyStreams.from('COPY book (id, title) FROM STDIN'))),
      () => client.query(new Cursor("UPDATE book SET title = 'New' RETURNING id")).read(9),
      () => once(client.query(new pg.Query('DELETE FROM book')), 'end'),
    ];
    await loadAll();
    for (const write of writes) {
      await read(TITLE, [9]);
      expect(await loadAll()).toEqual([false, false, false]);
      await write();
      expect([await read(TITLE, [9]), await loadAll()]).toEqual(['miss', [true, true, true]]);
    }
    await expect(client.query(new Cursor('SELECT missing FROM book')).read(1)).rejects.toThrow('missing');
    expect((await client.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }]);
    client.release();
  });

  it.each([false, true])('emits drain once and finishes its queue, with pipeline %s', async (pipeline) => {
    const { module, url } = await setUp();
    const client = new module.Client({ connectionString: url, pipeline });
    const events = [];
    client.on('drain', () => events.push('drain'));
    for (const id of [1, 2]) client.query(TITLE, [id], (error, { rows }) => events.push(error, rows[0].title));
    await client.connect();
    if (!pipeline) await once(client, 'drain');
    await client.end();
    expect(events).toEqual([null, 'One', null, 'Two', 'drain']);
    await expect(client.query('SELECT 1')).rejects.toThrow('not queryable');
  });

  it('fails the queries of a client that could not connect', async () => {
    const { module } = await setUp();
    const client = new module.Client({ host: server().host, port: await freePort() });
    const errors = await Promise.all([failure(client.query(TITLE, [1])), failure(client.connect())]);
    expect(errors).toMatchObject([{ message: 'Connection terminated unexpectedly' }, { code: 'ECONNREFUSED' }]);
  });

  it("reports the server's reason for ending a connection, and no pool error", async () => {
    const { pool } = await setUp();
    const errors = [];
    pool.raw.on('error', (error) => errors.push(error));
    const killed = 'UPDATE book SET sold = 1 WHERE pg_terminate_backend(pg_backend_pid())';
    expect(await failure(pool.query(killed))).toMatchObject({ code: '57P01' });
    expect([await pool.query(TITLE, [1]), errors]).toEqual([[{ title: 'One' }], []]);
  });

  it('invalidates when a write commits after its caller has timed out', async () => {
    const { pool, bare, read } = await setUp();
    const [client, blocker] = [await pool.raw.connect(), await bare.connect()];
    await blocker.query('BEGIN; SELECT * FROM book FOR UPDATE');
    await expect(client.query({ text: "UPDATE book SET title = 'Late'", query_timeout: 20 })).rejects.toThrow(
      'timeout',
    );
    await read(TITLE, [1]);
    await blocker.query('COMMIT');
    await client.query('SELECT 1');
    await until('the write', async () => (await bare.query(TITLE, [1]))[0].title === 'Late');
    expect(await read(TITLE, [1])).toBe('miss');
    for (const held of [client, blocker]) held.release();
  });
}
