import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { CALL_TIMEOUT as timeout } from '../faults.js';
import type { Scenario, WorkerContext } from '../scenario.js';
import { shared as sql, type Setup } from '../sql/scenarios.js';
import { createWorkload } from './workload.js';

const tracked: Scenario<Setup> = { ...sql, name: 'pages', connect: (setup, worker) => connect(setup, worker, true) };

/** The pages have no tags, so without tracking nothing invalidates them, and the checker must notice. */
const untracked: Scenario<Setup> = {
  ...sql,
  name: 'pages-untracked',
  crashes: false,
  expectStale: true,
  maxOperations: 20_000,
  start: async (directory) => ({ ...(await sql.start(directory)), faults: [] }),
  connect: (setup, worker) => connect(setup, worker, false),
};

async function connect({ database, redis }: Setup, worker: WorkerContext, trackDependencies: boolean) {
  const configuration = { backend: 'redis', options: { url: redis, timeout } } as const;
  const cacheConfigurations = { pages: configuration, parts: configuration, queries: configuration };
  const caches = createCacheManager({ trackDependencies, cacheConfigurations });
  const db = createDatabase({ url: database, caches, resultCache: 'queries', poolSize: 8 });
  return {
    runOperation: createWorkload({ db, pages: caches.getCache('pages'), parts: caches.getCache('parts') }, worker),
    close: () => db.close().then(() => caches.close()),
  };
}

export const pageScenarios: readonly Scenario[] = [tracked, untracked];
