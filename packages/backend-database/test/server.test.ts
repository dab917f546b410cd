import { readFileSync } from 'node:fs';
import { createCacheManager } from '@unstale/manager';
import {
  defineBackendSuite,
  isInstalled,
  mustNotLoad,
  startMariaDb,
  startPgBouncer,
  startPostgres,
  until,
} from '@unstale/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { defineByteStoreCases } from '../../../test/network/byte-store-cases.js';
import { openBackend, openProcess, proxyTo, temporary, TIMEOUT, uniquePrefix } from '../../../test/network/helpers.js';
import { databaseBackend } from '../src/index.js';

const TABLE = 'unstale_cache_v1';
const fixture = JSON.parse(readFileSync(new URL('fixtures/table-v1.json', import.meta.url), 'utf8'));

const ENGINES = [
  { engine: 'postgres', start: startPostgres, binary: (hex) => `'\\x${hex}'` },
  { engine: 'mariadb', start: startMariaDb, binary: (hex) => `x'${hex}'` },
];

for (const { engine, start, binary } of ENGINES) {
  describe.runIf(isInstalled(engine))(`on ${engine}`, () => {
    let server;
    beforeAll(async () => {
      server = await start();
      return () => server.stop();
    });
    const open = (settings = uniquePrefix(), options = {}) =>
      openProcess('database', { url: server.url, ...options }, settings);
    const countRows = async () => Number(await server.command(`SELECT count(*) FROM ${TABLE}`));
    const dropTable = () => server.command(`DROP TABLE IF EXISTS ${TABLE}`);

    async function throughProxy() {
      const proxy = await proxyTo(server);
      const url = server.url.replace(server.address, proxy.address);
      return { proxy, ...open(uniquePrefix(), { url }) };
    }

    defineBackendSuite({
      test,
      configuration: () => ({ backend: 'database', options: { url: server.url, timeout: TIMEOUT } }),
    });
    defineByteStoreCases(() => openBackend(databaseBackend, { url: server.url }));

    test('makes its table, also when several processes start at once or it was dropped', async () => {
      const processes = [open(), open(), open(), open()];
      for (const value of [1, 2]) {
        await dropTable();
        await Promise.all(processes.map(({ cache }) => cache.set('key', value)));
        for (const { cache } of processes) expect(await cache.get('key')).toBe(value);
      }
      expect(processes.flatMap(({ errors }) => errors)).toEqual([]);
    });

    test('opens a table of version 1', async () => {
      await dropTable();
      await server.command(fixture.tables[engine]);
      const rows = fixture.rows.map(([id, name, value, expiry]) => `(${[id, name, value].map(binary)}, ${expiry})`);
      await server.command(`INSERT INTO ${TABLE} VALUES ${rows}`);
      const { cache } = open({ prefix: 'fixture' });
      await cache.collectGarbage();
      expect(await cache.getMany(['plain', 'tägged'])).toEqual(['text', { id: 1 }]);
      await cache.flushByTag('tag');
      expect(await cache.getMany(['plain', 'tägged'])).toEqual(['text', undefined]);
    });

    test('deletes expired and flushed entries by itself, also those of a cache that is gone', async () => {
      await dropTable();
      const entries = Array.from({ length: 50 }, (_, index) => [`key ${index}`, index]);
      const [gone, { cache, clock }] = [open(), open()];
      await gone.cache.setMany(entries, { lifetime: 10 });
      await cache.setMany(entries, { tags: ['tag'], lifetime: 0 });
      await cache.set('kept', 1, { lifetime: 0 });
      await cache.flushByTag('tag');
      await until('the garbage to go', async () => (await clock.advance(20), (await countRows()) === 2));
      expect(await cache.get('kept')).toBe(1);
    });

    test('stores a value of 12 MiB, and replaces it by compare-and-set', async () => {
      const { get, set, swap } = openBackend(databaseBackend, { url: server.url });
      const large = Buffer.alloc(12 * 2 ** 20, 'large');
      await set('large', large);
      expect((await get('large')).equals(large)).toBe(true);
      expect(await swap('large', large, undefined)).toBe(true);
    });

    test('answers a hit in one round trip, and calls in the order they were made', async () => {
      const { proxy, cache, clock } = await throughProxy();
      await Promise.all([
        cache.set('a', 1),
        cache.remove('a'),
        cache.remove('b'),
        cache.set('b', 1),
        cache.set('b', 2),
      ]);
      await clock.advance(0.5);
      let packets = 0;
      proxy.onRequest = () => packets++;
      expect(await cache.getMany(['a', 'b'])).toEqual([undefined, 2]);
      expect({ packets, connections: proxy.connections }).toEqual({ packets: 1, connections: 1 });
    });

    test('replaces an idle connection that died, and closes one after 30 seconds', async () => {
      const { proxy, cache, clock, errors } = await throughProxy();
      await cache.set('key', 0);
      for (const call of [() => cache.set('key', 1), () => cache.get('key'), () => cache.remove('other')]) {
        await clock.advance(1);
        proxy.resetOnNextRequest();
        await call();
      }
      expect([await cache.get('key'), errors]).toEqual([1, []]);
      const closed = proxy.openConnections - 1;
      await clock.advance(30);
      await until('the connection to close', () => proxy.openConnections <= closed);
    });

    test('keeps a write that timed out from landing after a later remove', async () => {
      const proxy = await proxyTo(server);
      const url = server.url.replace(server.address, proxy.address);
      const raw = openBackend(databaseBackend, { url, timeout: 3 });
      await raw.set('late', 'old');
      proxy.hold('requests', { openOnly: true });
      const write = expect(raw.set('late', 'new')).rejects.toMatchObject({ code: 'BACKEND_TIMEOUT' });
      await until('the write to leave', () => proxy.heldBytes > 0);
      await raw.clock.advance(3);
      await write;
      await raw.backend.deleteMany(['late']);
      const before = proxy.openConnections;
      proxy.release();
      await until('the server to finish with the old connection', () => proxy.openConnections < before);
      expect(await raw.get('late')).toBeUndefined();
    });

    test.runIf(engine === 'mariadb')('serves nothing from a server that has become read-only', async () => {
      const { cache, errors, recover } = open();
      await cache.set('key', 'kept');
      await server.command('SET GLOBAL read_only = ON');
      const values = [await cache.get('key'), await cache.get('key')];
      await server.command('SET GLOBAL read_only = OFF');
      expect(values).toEqual([undefined, undefined]);
      expect(errors[0].message).toContain('is a replica');
      await recover();
      expect(await cache.get('key')).toBe('kept');
    });

    test.runIf(engine === 'postgres' && isInstalled('pgbouncer'))('works behind PgBouncer', async () => {
      const { url } = await temporary(startPgBouncer(server));
      const shared = uniquePrefix();
      const [first, second] = [open(shared, { url }), open(shared, { url })];
      await first.cache.getOrSet('key', () => 1, { tags: ['tag'] });
      expect(await second.cache.getOrSet('key', mustNotLoad)).toBe(1);
      await second.cache.flushByTag('tag');
      expect(await first.cache.get('key')).toBeUndefined();
    });

    test('misses while the server is down, and brings nothing back after a crash', async () => {
      const { cache, errors, recover } = open();
      await cache.set('key', 'old');
      await server.command(engine === 'postgres' ? 'CHECKPOINT' : 'FLUSH ENGINE LOGS');
      await cache.remove('key');
      await server.kill();
      expect(await cache.getOrSet('key', () => 'loaded')).toBe('loaded');
      expect(errors[0].code).toBe('BACKEND_UNAVAILABLE');
      await server.restart();
      await recover();
      expect(await cache.getOrSet('key', () => 'new')).toBe('new');
      expect(await cache.get('key')).toBe('new');
    });
  });
}

test.for([
  [{ url: 'sqlite:cache.db' }, 'must start with postgres:// or mysql://'],
  [{ url: 'mysql://app:hunter2@host' }, 'names no database'],
  [{ url: 'mysql://app:hunter2@host/shop?sslmode=sometimes' }, 'sslmode=require'],
  [{ driverOptions: {} }, 'needs a "url"'],
])('refuses the options %j', ([options, problem]) => {
  const create = () => createCacheManager({ cacheConfigurations: { main: { options } } }).getCache('main');
  expect(create).toThrow(problem);
  expect(create).not.toThrow('hunter2');
});
