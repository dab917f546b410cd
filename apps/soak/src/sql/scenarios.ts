import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { startFaultProxy, startPostgres, startRedis } from '@unstale/testing';
import { CALL_TIMEOUT as timeout, networkFaults, serverFaults } from '../faults.js';
import type { Scenario } from '../scenario.js';
import { createTables } from './tables.js';
import { createWorkload } from './workload.js';

export interface Setup {
  readonly database: string;
  readonly redis: string;
}

const END_SESSIONS =
  "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'test' AND pid <> pg_backend_pid()";

export const shared: Scenario<Setup> = {
  name: 'sql',
  needs: ['postgres', 'redis'],
  crashes: true,
  async start() {
    const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
    const proxy = await startFaultProxy(redis);
    const db = createDatabase({ url: postgres.url });
    await createTables(db).finally(() => db.close());
    const killConnections = {
      name: 'database connections killed',
      inject: async () => void (await postgres.command(END_SESSIONS)),
    };
    return {
      setup: { database: postgres.url, redis: proxy.address },
      faults: [killConnections, ...networkFaults(proxy), ...serverFaults([redis])],
      stop: async () => void (await Promise.all([proxy.stop(), redis.stop(), postgres.stop()])),
    };
  },
  connect: (setup, worker) => connect(setup, worker, 'soak'),
};

/** Each process has its own prefix, so none hears of the others' writes, and the checker must notice. */
const unshared: Scenario<Setup> = {
  ...shared,
  name: 'sql-unshared',
  crashes: false,
  expectStale: true,
  maxOperations: 20_000,
  start: async (directory) => ({ ...(await shared.start(directory)), faults: [] }),
  connect: (setup, worker) => connect(setup, worker, `soak${worker.serial}`),
};

async function connect({ database, redis }: Setup, worker: Parameters<Scenario['connect']>[1], prefix: string) {
  const configuration = { backend: 'redis', options: { url: redis, timeout } } as const;
  const caches = createCacheManager({ prefix, cacheConfigurations: { dbal: configuration, queries: configuration } });
  const db = createDatabase({ url: database, caches, resultCache: 'queries', poolSize: 4 });
  return { runOperation: createWorkload(db, worker), close: () => db.close().then(() => caches.close()) };
}

export const sqlScenarios: readonly Scenario[] = [shared, unshared];
