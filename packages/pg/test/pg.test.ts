import { wrapPg } from '@unstale/pg';
import { startPostgres } from '@unstale/testing';
import pg from 'pg';
import { describe } from 'vitest';
import { describeControls } from '../../wrapper/test/suites/controls.js';
import { describeInvalidation } from '../../wrapper/test/suites/invalidation.js';
import { describeLoaders } from '../../wrapper/test/suites/loaders.js';
import { describeOrms } from '../../wrapper/test/suites/orms.js';
import { describeRandom } from '../../wrapper/test/suites/random.js';
import { describeShop } from '../../wrapper/test/suites/shop.js';
import { onDriver } from '../../wrapper/test/support/harness.js';
import { describeDriver } from './suites/driver.js';
import { prisma } from './suites/prisma.js';
import { describeState } from './suites/state.js';
import { describeStatements } from './suites/statements.js';

function openPool({ Pool }, connectionString, { size = 4, ...options } = {}) {
  const raw = new Pool({ connectionString, max: size, ...options });
  const queryOn = (target) => async (sql, params) => {
    let count = 0;
    return (
      await target.query(
        sql.replaceAll('?', () => `$${++count}`),
        params,
      )
    ).rows;
  };
  async function connect() {
    const client = await raw.connect();
    return { raw: client, query: queryOn(client), release: () => client.release() };
  }
  raw.on('error', () => {});
  return { raw, query: queryOn(raw), connect, end: () => raw.end() };
}

const DIALECT = {
  reads: [
    'SELECT to_json(b) FROM book b WHERE id = ?',
    'SELECT b.row_to_json FROM book b WHERE id = ?::int',
    'SELECT id FROM book AS b (sold, author_id, title, id) WHERE id = ? ORDER BY sold',
    'SELECT j.title FROM (book JOIN author USING (id)) j WHERE j.id = ?',
    'SELECT id, name, title FROM author FULL JOIN book USING (id) WHERE id = ?',
    'SELECT a.id, b.id AS b FROM author a FULL JOIN book b ON b.id = ? AND a.id = b.author_id ORDER BY 1, 2',
    'SELECT s.* FROM public.author, LATERAL (SELECT title FROM public.book WHERE author_id = author.id) s WHERE public.author.id = ? ORDER BY 1',
    'SELECT title FROM book WHERE id = ANY (ARRAY[?, 1]::int[]) ORDER BY id',
  ],
  writes: [
    "INSERT INTO book VALUES (?, ?, 'up') ON CONFLICT (id) DO UPDATE SET author_id = excluded.author_id, sold = 2",
    'WITH gone AS (DELETE FROM book WHERE id = ? RETURNING *) SELECT * FROM gone',
    'UPDATE book b SET (title, sold) = (a.name, 1) FROM author a WHERE a.id = ? AND a.id = b.author_id',
    'DELETE FROM book USING author WHERE author.id = ? AND book.id = author.id + 1',
    "MERGE INTO author a USING (SELECT ?::int AS id) s ON a.id = s.id WHEN MATCHED THEN UPDATE SET name = 'm' WHEN NOT MATCHED THEN INSERT VALUES (s.id, 'n')",
  ],
};

const wrap = (options) => wrapPg(pg, options);
const start = () => startPostgres({ args: ['-c', 'max_prepared_transactions=1'] });

// One file, so that the server is started once.
onDriver({ name: 'pg', software: 'postgres', start, bare: pg, wrap, openPool }, (context) => {
  describe('as the bare driver', () => describeDriver(context));
  describe('invalidation', () => describeInvalidation(context));
  describe('statements', () => describeStatements(context));
  describe('loaders', () => describeLoaders(context));
  describe('controls', () => describeControls(context));
  describe('at random', () => describeRandom(context, DIALECT));
  describe('under an ORM', () => describeOrms(context, { prisma }));
  describe('in a shop', () => describeShop(context, 0.9));
  describe('connection state', () => describeState(context));
});
