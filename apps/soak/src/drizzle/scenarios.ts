import { createCacheManager } from '@unstale/manager';
import { wrapPg } from '@unstale/pg';
import { drizzle } from 'drizzle-orm/node-postgres';
import pg from 'pg';
import { CALL_TIMEOUT as timeout } from '../faults.js';
import type { Scenario, WorkerContext } from '../scenario.js';
import { shared as sql, type Setup } from '../sql/scenarios.js';
import { OwnCache } from './own-cache.js';
import { createWorkload } from './workload.js';

const wrapped: Scenario<Setup> = {
  ...sql,
  name: 'drizzle',
  connect(setup, worker) {
    const caches = openCaches(setup);
    const cachedPg = wrapPg(pg, { caches, resultCache: 'queries', cacheTables: 'all' });
    const pool = openPool(cachedPg, setup);
    let failures = 0;
    cachedPg.on('error', () => failures++);
    cachedPg.on('statement', ({ cache }) => cache === 'hit' && worker.counters.hit());
    const target = { orm: drizzle(pool), pages: caches.getCache<number>('pages'), failures: () => failures };
    return Promise.resolve({
      runOperation: createWorkload(target, worker),
      close: () => pool.end().then(() => caches.close()),
    });
  },
};

/** Drizzle tells its own cache of a write before the commit, and never after it. The checker must notice. */
const ownCache: Scenario<Setup> = {
  ...sql,
  name: 'drizzle-own-cache',
  crashes: false,
  expectStale: true,
  maxOperations: 20_000,
  start: async (directory) => ({ ...(await sql.start(directory)), faults: [] }),
  connect(setup: Setup, worker: WorkerContext) {
    const caches = openCaches(setup);
    const pool = openPool(pg, setup);
    const orm = drizzle(pool, { cache: new OwnCache(caches.getCache('queries'), () => worker.counters.hit()) });
    return Promise.resolve({
      runOperation: createWorkload({ orm, failures: () => 0 }, worker),
      close: () => pool.end().then(() => caches.close()),
    });
  },
};

function openCaches({ redis }: Setup) {
  const configuration = { backend: 'redis', options: { url: redis, timeout } } as const;
  return createCacheManager({ cacheConfigurations: { pages: configuration, queries: configuration } });
}

/** A killed connection must not end the process, whether it is idle or in use. */
function openPool({ Pool }: typeof pg, { database }: Setup): pg.Pool {
  const ignore = () => {};
  return new Pool({ connectionString: database, max: 8 })
    .on('error', ignore)
    .on('connect', (client) => client.on('error', ignore));
}

export const drizzleScenarios: readonly Scenario[] = [wrapped, ownCache];
