import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { createNewsTables } from '../src/index.js';
import { runMixedWorkload } from '../src/measuring/mixed-workload.js';

const caches = createCacheManager({ cacheConfigurations: { rows: { backend: 'transientMemory' } } });
const db = createDatabase({ url: 'sqlite::memory:', caches, resultCache: 'rows' });
const run = (writeEvery, cached: Parameters<typeof runMixedWorkload>[0] = db) =>
  runMixedWorkload(cached, db, { writeEvery, statements: 200, seconds: Infinity });

beforeAll(() => createNewsTables(db));
beforeEach(() => caches.flushCaches());
afterAll(() => db.close().then(() => caches.close()));

it('writes the given share, loses hits to the writes, and reads no stale row', async () => {
  const [none, some] = [await run(Infinity), await run(10)];
  expect(none).toMatchObject({ reads: 200, writes: 0, hitRate: 1, staleRows: 0 });
  expect(some).toMatchObject({ reads: 180, writes: 20, staleRows: 0 });
  expect(some.hitRate).toBeGreaterThan(0);
  expect(some.hitRate).toBeLessThan(none.hitRate);
});

it('counts the stale rows of a cache that writes do not invalidate', async () => {
  const forgetful = {
    query: (sql, params) =>
      caches.getCache('rows').getOrSet(JSON.stringify([sql, params]), () => db.query(sql, params)),
    execute: (sql, params) => db.execute(sql, params),
    stats: () => db.stats(),
  };
  expect((await run(10, forgetful)).staleRows).toBeGreaterThan(0);
});
