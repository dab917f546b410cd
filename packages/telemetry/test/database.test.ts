import { SpanKind } from '@opentelemetry/api';
import { isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import { createCacheManager } from 'unstale';
import { createDatabase } from 'unstale/dbal';
import { expect, it, onTestFinished } from 'vitest';
import { maskLiterals } from '../src/query-text.js';
import { registerSdk } from './sdk.js';

async function open(options) {
  const db = createDatabase({ url: 'sqlite::memory:', ...options });
  onTestFinished(() => db.close());
  await db.execute('CREATE TABLE users (name VARCHAR(50) PRIMARY KEY)');
  return db;
}

it('gives every statement a span and a duration', async () => {
  const sdk = registerSdk();
  const db = await open();
  await db.transaction((tx) => tx.insert('users', { name: 'Ann' }));
  await db.query('SELECT * FROM users WHERE name = ?', ['Ann']);
  await db.prepare('SELECT COUNT(*) FROM users').execute();
  await expect(db.execute("INSERT INTO users VALUES ('Ann')")).rejects.toThrow();

  expect(sdk.spans().map(({ name }) => name)).toEqual(['CREATE', 'INSERT', 'SELECT', 'SELECT', 'INSERT']);
  expect(sdk.span('SELECT')).toMatchObject({
    kind: SpanKind.CLIENT,
    attributes: { 'db.system.name': 'sqlite', 'db.query.text': 'SELECT * FROM users WHERE name = ?' },
  });
  expect(sdk.spans().at(-1).attributes['error.type']).toBe('UNIQUE_VIOLATION');
  const points = await sdk.points('db.client.operation.duration');
  expect(points.find(({ attributes }) => attributes['db.operation.name'] === 'SELECT').value.count).toBe(2);
});

it('tells a cache hit from a query, in the span and in the histogram', async () => {
  const sdk = registerSdk();
  const caches = createCacheManager({ cacheConfigurations: { queries: { backend: 'transientMemory' } } });
  onTestFinished(() => caches.close());
  const db = await open({ caches, resultCache: 'queries' });
  for (const cache of [true, true, false]) await db.query('SELECT * FROM users', [], { cache });
  const hitOf = ({ attributes }) => attributes['unstale.cache.hit'];
  expect(
    sdk
      .spans()
      .filter(({ name }) => name === 'SELECT')
      .map(hitOf),
  ).toEqual([false, true, undefined]);
  expect((await sdk.points('db.client.operation.duration')).find(hitOf).value.count).toBe(1);
});

for (const [engine, start, status] of [
  ['postgres', startPostgres, '23505'],
  ['mariadb', startMariaDb, '1062'],
]) {
  it.runIf(isInstalled(engine))(`names the database, the server and the status code of ${engine}`, async () => {
    const server = await start();
    onTestFinished(() => server.stop());
    const sdk = registerSdk();
    const db = await open({ connections: { other: server.url }, tableConnections: { users: 'other' } });
    await db.native('SELECT 1', [], { connection: 'other' });
    await expect(db.execute("INSERT INTO users VALUES ('Ann'), ('Ann')")).rejects.toThrow();
    await expect(db.native('SELEC')).rejects.toThrow();

    const names = ['db.namespace', 'server.address', 'server.port', 'db.response.status_code'];
    expect(sdk.spans().map(({ attributes }) => names.map((name) => attributes[name]))).toEqual([
      ['test', server.host, server.port, undefined],
      ['test', server.host, server.port, undefined],
      ['test', server.host, server.port, status],
      [':memory:', undefined, undefined, 'SQLITE_ERROR'],
    ]);
  });
}

it.each([false, true])('shows bound and written values only if includeValues is on: %s', async (includeValues) => {
  const sdk = registerSdk();
  const db = await open({ includeValues });
  await db.query("SELECT * FROM users WHERE name IN (:name, 'private-literal')", { name: 'private-bound' });
  await expect(db.query("SELECT FROM 'private-faulty'")).rejects.toThrow();
  const shown = new Set((await sdk.everything()).match(/private-\w+/g));
  expect([...shown]).toEqual(includeValues ? ['private-literal', 'private-bound', 'private-faulty'] : []);
});

it("hides the literals of an engine's own SQL", async () => {
  const sdk = registerSdk();
  const db = await open();
  await db.native("SELECT 'C:\\', 'private'");
  await expect(db.native('SELECT $$private$$')).rejects.toThrow();
  expect(
    sdk
      .spans()
      .map(({ attributes }) => attributes['db.query.text'])
      .slice(1),
  ).toEqual(['SELECT ?', 'SELECT ']);
});

it.each([
  [
    "SELECT t1.a, `it's` FROM t1 WHERE a = 'x''y\\'z' AND b = \"q\"",
    "SELECT t1.a, `it's` FROM t1 WHERE a = ? AND b = ?",
  ],
  ['SELECT 1.5, 0xFF, :p1, $2 /* secret */ # secret', 'SELECT ?, ?, :p1, $2    '],
  [`SELECT '${'secret '.repeat(1000)}'`, 'SELECT ?'],
])('masks the literals in statement %#', (sql, masked) => {
  expect(maskLiterals(sql)).toBe(masked);
});
