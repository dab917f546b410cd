import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { until } from '@unstale/testing';
import { setTimeout as delay } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

export const BOUND_MS = 400;
/** For tests that expect a hit, which a busy machine could otherwise turn into a miss by passing the bound. */
export const PATIENT = { follow: { maxStaleness: '3s' } };
export const POSTGRES_ARGS = ['-c', 'wal_level=logical'];
export const MARIADB_ARGS = ['--log-bin=binlog', '--binlog-format=ROW'];

export const ITEMS = [
  'CREATE TABLE item (id INT PRIMARY KEY, shelf INT, title VARCHAR(40), views INT)',
  'CREATE INDEX item_shelf ON item (shelf)',
  "INSERT INTO item VALUES (1, 10, 'one', 0), (2, 10, 'two', 0), (3, 20, 'three', 0)",
];

/** What any other program does: it writes, and knows nothing of the cache. */
export async function openOutsider(url, setup = ITEMS) {
  const db = createDatabase({ url, poolSize: 1 });
  onTestFinished(() => db.close());
  const run = (sql) => db.native(sql);
  for (const sql of setup) await run(sql);
  return Object.assign(run, { db });
}

/** Waits out the bound. Whatever was committed before the call must show after it, however busy the machine is. */
export const passBound = () => delay(BOUND_MS + 5);

/** One process of an application that follows. */
export function openApp(url, { cache = { backend: 'transientMemory' }, pages = cache, follow, ...options } = {}) {
  const caches = createCacheManager({ includeKeys: true, cacheConfigurations: { queries: cache, pages } });
  const db = createDatabase({
    url,
    caches,
    resultCache: 'queries',
    follow: { maxStaleness: `${BOUND_MS}ms`, ...follow },
    ...options,
  });
  const errors = [];
  db.on('error', ({ error }) => errors.push(error));
  const close = () => db.close().then(() => caches.close());
  onTestFinished(close);
  const stats = () => db.stats().follow.default;
  const read = (sql, params = []) => db.query(sql, params, { cache: true });
  const isHit = async (sql, params) => {
    const { hits } = db.stats().results;
    await read(sql, params);
    return db.stats().results.hits > hits;
  };
  /** Resolves once all that was committed before the call has been flushed. */
  const caughtUp = async () => {
    const asked = Date.now();
    await until('the follower', () => stats().current && Date.now() - stats().lag * 1000 > asked + 1);
  };
  /** Gives the rows, once they come from the cache. */
  const cached = async (sql, params) => {
    await caughtUp();
    await until(`a hit for ${sql}`, () => isHit(sql, params));
    return read(sql, params);
  };
  return { db, caches, errors, stats, read, isHit, caughtUp, cached, close };
}

export const through = (url, proxy) => url.replace(/@[^/]+/, `@${proxy.address}`);
