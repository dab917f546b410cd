import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { startFaultProxy, startMariaDb, startPostgres, startRedis } from '@unstale/testing';
import { CALL_TIMEOUT as timeout, networkFaults, serverFaults } from '../faults.js';
import type { Scenario, WorkerContext } from '../scenario.js';
import { createItems, movingRows } from './moving-rows.js';
import { createTables } from './tables.js';
import { counterRows, createWorkload, type Part } from './workload.js';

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
    await createTables(db)
      .then(() => createItems(db))
      .finally(() => db.close());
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
  connect: (setup, worker) => connect(setup, worker, 'soak', [counterRows, movingRows]),
};

/** MariaDB has no UPDATE … RETURNING, so every update reads its keys under a lock. */
const onMariaDb: Scenario<Setup> = {
  name: 'sql-mariadb',
  needs: ['mariadb', 'redis'],
  async start() {
    const [mariadb, redis] = await Promise.all([startMariaDb(), startRedis()]);
    const proxy = await startFaultProxy(redis);
    const db = createDatabase({ url: mariadb.url });
    await createItems(db).finally(() => db.close());
    return {
      setup: { database: mariadb.url, redis: proxy.address },
      faults: [...networkFaults(proxy), ...serverFaults([redis])],
      stop: async () => void (await Promise.all([proxy.stop(), redis.stop(), mariadb.stop()])),
    };
  },
  connect: (setup, worker) => connect(setup, worker, 'soak', [movingRows]),
};

/** Each process has its own prefix, so none hears of the others' writes, and the checker must notice. */
const unshared: Scenario<Setup> = {
  ...shared,
  name: 'sql-unshared',
  crashes: false,
  expectStale: true,
  maxOperations: 20_000,
  start: async (directory) => ({ ...(await shared.start(directory)), faults: [] }),
  connect: (setup, worker) => connect(setup, worker, `soak${worker.serial}`, [counterRows]),
};

const unsharedRows: Scenario<Setup> = {
  ...unshared,
  name: 'sql-rows-unshared',
  connect: (setup, worker) => connect(setup, worker, `soak${worker.serial}`, [movingRows]),
};

async function connect({ database, redis }: Setup, worker: WorkerContext, prefix: string, parts: readonly Part[]) {
  const configuration = { backend: 'redis', options: { url: redis, timeout } } as const;
  const caches = createCacheManager({ prefix, cacheConfigurations: { dbal: configuration, queries: configuration } });
  const db = createDatabase({ url: database, caches, resultCache: 'queries', poolSize: 4 });
  return { runOperation: createWorkload(db, worker, parts), close: () => db.close().then(() => caches.close()) };
}

export const sqlScenarios: readonly Scenario[] = [shared, onMariaDb, unshared, unsharedRows];
