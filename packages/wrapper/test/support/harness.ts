import { createCacheManager } from '@unstale/manager';
import { isInstalled, type SqlServer } from '@unstale/testing';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';

/** One driver, behind the few calls that the shared suites need. They write `?` for a parameter. */
export interface TestDriver {
  name: 'pg' | 'mysql2';
  software: 'postgres' | 'mariadb';
  start: () => Promise<SqlServer>;
  bare;
  wrap: (options) => unknown;
  openPool: (module, url: string, options?) => { raw; query; connect; end };
}

const SCHEMA = [
  'CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(40))',
  'CREATE TABLE book (id INT PRIMARY KEY, author_id INT, title VARCHAR(40), sold INT DEFAULT 0, FOREIGN KEY (author_id) REFERENCES author (id) ON DELETE CASCADE)',
  "INSERT INTO author VALUES (1, 'Ann'), (2, 'Bob')",
  "INSERT INTO book (id, author_id, title) VALUES (1, 1, 'One'), (2, 1, 'Two'), (3, 2, 'Three')",
];

export function openCaches(queries = {}) {
  const memory = { backend: 'transientMemory' };
  const caches = createCacheManager({ cacheConfigurations: { queries: { ...memory, ...queries }, pages: memory } });
  onTestFinished(() => caches.close());
  return caches;
}

/** Runs `define` with one server for all of its tests. */
export function onDriver(driver: TestDriver, define: (context: Context) => void) {
  describe.runIf(isInstalled(driver.software))(driver.name, () => {
    let server: SqlServer;
    beforeAll(async () => void (server = await driver.start()));
    afterAll(() => server?.stop());
    define(contextOf(driver, () => server));
  });
}

export type Context = ReturnType<typeof contextOf>;

function contextOf(driver: TestDriver, server: () => SqlServer) {
  function openPool(module, url, options?) {
    const pool = driver.openPool(module, url, options);
    onTestFinished(() => pool.end());
    return pool;
  }

  /** One process's view of a database. `bare` is a pool of the driver as it is. */
  function join(url, { caches = openCaches(), pool: poolOptions = {}, ...options } = {}) {
    const module = driver.wrap({ caches, resultCache: 'queries', cacheTables: 'all', ...options });
    const [pool, bare] = [openPool(module, url, poolOptions), openPool(driver.bare, url, poolOptions)];
    const errors = [];
    module.on('error', ({ error }) => errors.push(error));
    onTestFinished(() => expect(errors).toEqual([]));
    /** How the cache answered. The rows must be those of the bare driver. */
    async function read(sql, params?, through = pool) {
      let outcome;
      const stop = module.on('statement', ({ cache }) => (outcome = cache));
      const rows = await through.query(sql, params).finally(stop);
      expect(rows).toEqual(await bare.query(sql, params));
      return outcome;
    }
    const pages = caches.getCache('pages');
    /** Whether the page was loaded. */
    async function page(key, load) {
      let loaded = false;
      await pages.getOrSet(key, async () => ((loaded = true), await load(), true));
      return loaded;
    }
    return { url, caches, module, pool, bare, errors, read, pages, page };
  }

  // A new database costs PostgreSQL far more than emptying one.
  async function emptyDatabase() {
    const reset =
      driver.name === 'pg'
        ? 'DROP SCHEMA public CASCADE; CREATE SCHEMA public'
        : 'DROP DATABASE test; CREATE DATABASE test';
    await server().command(reset);
    return server().url;
  }

  async function setUp(options = {}, statements: string[] = []) {
    const app = join(await emptyDatabase(), options);
    for (const sql of [...SCHEMA, ...statements]) await app.bare.query(sql);
    return app;
  }

  return { driver, server, openPool, join, emptyDatabase, setUp };
}

export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It should have failed.')),
    (error) => error,
  );
