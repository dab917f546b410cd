import { inspect } from 'node:util';
import { createDatabase } from '@unstale/dbal';
import { expect, it } from 'vitest';
import { failure, open, openCached, openCaches } from './support/engines.js';

const url = 'sqlite::memory:';

it.each([
  [{}, '"url" is missing'],
  [{ url: 'site.db' }, 'must start with sqlite:'],
  [{ url: 'sqlite:' }, 'names no file'],
  [{ url: 'postgress://ann:s3cret@host/site' }, 'Did you mean "postgres"?'],
  [{ url: 'postgres://ann:s3cret/#@host/site' }, 'not a valid URL'],
  [{ url: 'mysql://ann:s3cret@host' }, 'names no database'],
  [{ url: 'postgres://ann:s3cret@host/site?sslcert=missing.pem' }, 'missing.pem'],
  [{ url, resultcache: 'queries' }, 'Did you mean "resultCache"?'],
  [{ url, resultCache: 'queries' }, 'pass the cache manager'],
  [{ url, poolSize: 0 }, '"poolSize"'],
  [{ url, connections: { log: { uri: url } } }, 'in connection "log". Did you mean "url"?'],
  [{ url, connections: { log: url }, tableConnections: { sys_log: 'logs' } }, 'Did you mean "log"?'],
  [{ url, tableConnections: { sys_log: 'postgres://ann:s3cret@host/log' } }, '"sys_log"'],
  [{ url, mapping: { pages: { column: {} } } }, 'Did you mean "columns"?'],
  [{ driver: { dialect: 'db2' } }, 'a known dialect'],
])('refuses %j at creation', async (options, message) => {
  const error = await failure((async () => createDatabase(options as never))());
  expect(error).toMatchObject({ code: 'INVALID_CONFIGURATION', message: expect.stringContaining(message) });
  expect(inspect(error)).not.toContain('s3cret');
});

it('suggests the name of the result cache', () => {
  expect(() => open({ caches: openCaches(), resultCache: 'querys' })).toThrow('Did you mean "queries"?');
  const caches = openCaches({ cacheConfigurations: { queries: { frontend: 'string' } } });
  expect(() => open({ caches, resultCache: 'queries' })).toThrow('holds only strings');
});

it('tells listeners what happens, without values unless asked', async () => {
  for (const includeValues of [false, true]) {
    const db = openCached({ includeValues });
    const events: [string, object][] = [];
    const names = ['statement', 'compile', 'transaction', 'invalidation'] as const;
    await db.execute('CREATE TABLE t (a TEXT)');
    const stops = names.map((name) => db.on(name, (event) => events.push([name, event])));
    await db.transaction((tx) => tx.insert('t', { a: 's3cret' }));
    await db.query('SELECT a FROM t', [], { cache: true });
    await failure(db.query('SELECT b FROM t'));
    for (const stop of stops) stop();
    await db.query('SELECT a FROM t');
    expect(events).toMatchObject([
      ['compile', { source: 'parser' }],
      ['statement', { rowCount: 1 }],
      ['invalidation', { connection: 'default', tables: ['t'] }],
      ['transaction', { outcome: 'committed' }],
      ['compile', { sql: 'SELECT a FROM t' }],
      ['statement', { cache: 'miss', rowCount: 1 }],
      ['statement', { error: { code: 'SQL_UNKNOWN_COLUMN' } }],
    ]);
    expect(inspect(events, { depth: 9 }).includes('s3cret')).toBe(includeValues);
  }
});
