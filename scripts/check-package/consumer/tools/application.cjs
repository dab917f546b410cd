// What every bundle and test runner must be able to do. The caller gives it the entry points, which it has imported or
// required, while this file requires one of them for itself.

/* eslint-disable @typescript-eslint/no-require-imports -- require is what this file tries. */
const required = require('unstale');
const assert = require('node:assert');

const servers = JSON.parse(process.env.SERVERS);
const BACKENDS = {
  memory: { backend: 'transientMemory' },
  file: { backend: 'database' },
  redis: { backend: 'redis', options: { url: servers.redis, timeout: '20s' }, local: { maxStaleness: '1s' } },
  memcached: { backend: 'memcached', options: { servers: [servers.memcached], timeout: '20s' } },
};

async function keepsValues(cache) {
  const value = { at: new Date(0), list: [new Map([[1, /a/]])], error: new TypeError('x'), bytes: Buffer.of(1) };
  for (const extra of [{}, { link: new URL('https://example.org/') }]) {
    await cache.set('value', { ...value, ...extra });
    const { at, list, error, bytes, link } = await cache.get('value');
    assert.ok(at instanceof Date && list instanceof Array && list[0] instanceof Map, cache.name);
    assert.ok(list[0].get(1) instanceof RegExp && error instanceof TypeError && bytes instanceof Buffer, cache.name);
    assert.equal(link instanceof URL, 'link' in extra);
  }
}

/** Without PostgreSQL's parser, which is WebAssembly, a trigger would count as writing every table. */
async function readsFunctions(db) {
  const body = 'BEGIN RETURN NEW; END';
  await db.native(`CREATE OR REPLACE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS '${body}'`);
  await db.native('CREATE TRIGGER touch BEFORE UPDATE ON news FOR EACH ROW EXECUTE FUNCTION touch()');
  assert.deepEqual((await db.describe("UPDATE news SET title = ''")).writes, ['news']);
}

async function followsQueries(modules, caches, url) {
  const db = modules['unstale/dbal'].createDatabase({ url, caches, resultCache: 'redis' });
  await db.execute('DROP TABLE IF EXISTS news');
  await db.execute('CREATE TABLE news (title VARCHAR(20), body BLOB)');
  await db.insert('news', { title: 'old', body: Buffer.of(1) });
  let loads = 0;
  const title = async () => (loads++, (await db.query('SELECT * FROM news', [], { cache: true }))[0].title);
  const page = () => caches.getCache('file').getOrSet(url, title);
  assert.deepEqual([await page(), await page(), loads], ['old', 'old', 1]);
  // There is one dependency context, so the required `untracked` hides a read from a loader of the imported cache.
  const hidden = () => caches.getCache('memory').getOrSet(url, () => required.untracked(title));
  await hidden();
  await db.execute("UPDATE news SET title = 'new'");
  assert.deepEqual([await page(), await hidden()], ['new', 'old']);
  if (db.dialect === 'postgres') await readsFunctions(db);
  await assert.rejects(db.query('SELECT * FROM missing'), required.UnstaleError);
  await db.close();
}

module.exports = async function application(modules) {
  const { createCacheManager, loadConfig, UnstaleError } = modules.unstale;
  assert.equal(UnstaleError, required.UnstaleError);
  const caches = createCacheManager({ cacheConfigurations: BACKENDS, prefix: `${Math.random()}`, telemetry: true });
  const errors = [];
  caches.on('error', ({ error }) => errors.push(error));
  for (const name of Object.keys(BACKENDS)) await keepsValues(caches.getCache(name));
  for (const url of ['sqlite::memory:', servers.postgres, servers.mysql]) await followsQueries(modules, caches, url);
  assert.deepEqual(errors, []);
  await caches.close();
  assert.deepEqual(Object.keys((await loadConfig()).cacheConfigurations), ['pages']);
};
