import { untracked } from '@unstale/core';
import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createNewsTables } from '../src/index.js';
import { runMixedWorkload } from '../src/measuring/mixed-workload.js';

const memory = { backend: 'transientMemory' } as const;
const caches = createCacheManager({ cacheConfigurations: { table: memory, row: memory, own: memory } });
const url = 'sqlite::memory:';
const copies = {
  plain: createDatabase({ url }),
  byTable: createDatabase({ url, caches, resultCache: 'table', invalidateBy: 'table' }),
  byRow: createDatabase({ url, caches, resultCache: 'row' }),
};
const run = (writeEvery, others = {}) =>
  runMixedWorkload({ ...copies, ...others }, { writeEvery, statements: 200, seconds: Infinity, seed: 1 });

beforeAll(() => Promise.all(Object.values(copies).map((db) => createNewsTables(db))));
afterAll(() => Promise.all(Object.values(copies).map((db) => db.close())).then(() => caches.close()));

it('writes the given share, loses fewer hits by row than by table, and reads no stale row', async () => {
  const [none, some] = [await run(Infinity), await run(10)];
  expect(none).toMatchObject({ reads: 200, writes: 0, byRow: { hitRate: 1 }, perfectHitRate: 1, staleRows: 0 });
  expect(some).toMatchObject({ reads: 180, writes: 20, staleRows: 0 });
  expect(some.byTable.hitRate).toBeLessThan(some.byRow.hitRate);
  expect(some.byRow.hitRate).toBeLessThanOrEqual(some.perfectHitRate);
  expect(some.perfectHitRate).toBeLessThan(1);
});

it('counts the stale rows of a cache that writes do not invalidate', async () => {
  const db = copies.byRow;
  const forgetful = {
    query: (sql, params) =>
      caches.getCache('own').getOrSet(JSON.stringify([sql, params]), () => untracked(() => db.query(sql, params))),
    execute: (sql, params) => db.execute(sql, params),
    stats: () => db.stats(),
  };
  expect((await run(10, { byRow: forgetful })).staleRows).toBeGreaterThan(0);
});
