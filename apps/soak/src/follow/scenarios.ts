import { setTimeout as delay } from 'node:timers/promises';
import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { type FaultProxy, startFaultProxy, startMariaDb, startPostgres, startRedis, until } from '@unstale/testing';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { type Fault, type Scenario, WORKER_COUNT, type WorkerContext } from '../scenario.js';
import { createWorkload, GROUP_COUNT, MAX_STALENESS_MS, ROW_COUNT } from './workload.js';

interface Setup {
  readonly database: string;
  readonly redis: string;
  /** The proxies through which workers follow: one for the worker that gets killed, and one for the others. */
  readonly streams?: { readonly killed: string; readonly others: string };
}

const SERVERS = {
  postgres: () => startPostgres({ args: ['-c', 'wal_level=logical'] }),
  mariadb: () => startMariaDb({ args: ['--log-bin=binlog', '--binlog-format=ROW'] }),
};

function scenario(engine: keyof typeof SERVERS, follows: boolean): Scenario<Setup> {
  return {
    name: follows ? `follow-${engine}` : `unfollowed-${engine}`,
    needs: [engine, 'redis'],
    ...(follows ? { crashes: true } : { expectStale: true, maxOperations: 20_000 }),
    async start() {
      const [server, redis] = await Promise.all([SERVERS[engine](), startRedis()]);
      const [killed, others] = await Promise.all([startFaultProxy(server), startFaultProxy(server)]);
      const rows = Array.from({ length: ROW_COUNT }, (_, id) => `(${id}, ${id % GROUP_COUNT}, 0)`);
      await server.command(`CREATE TABLE counter (id INT PRIMARY KEY, grp INT NOT NULL, version BIGINT NOT NULL);
        CREATE INDEX counter_group ON counter (grp); INSERT INTO counter VALUES ${rows.join()}`);
      const through = ({ address }: FaultProxy) => server.url.replace(server.address, address);
      const streams = follows ? { killed: through(killed), others: through(others) } : undefined;
      return {
        setup: { database: server.url, redis: redis.address, streams },
        faults: follows ? streamFaults(killed, others) : [],
        stop: async () => void (await Promise.all([killed, others, redis, server].map((part) => part.stop()))),
      };
    },
    connect,
  };
}

/** The worker is killed after the last of these, right after a commit. Every other time, it is the leader then. */
function streamFaults(killed: FaultProxy, others: FaultProxy): Fault[] {
  const both = [killed, others];
  const freeze = (duration: number) => async () => {
    for (const proxy of both) proxy.hold('replies', { openOnly: true });
    await delay(duration);
    for (const proxy of both) proxy.release();
  };
  let moves = 0;
  async function moveLeader(): Promise<void> {
    const [from, to] = moves++ % 2 === 0 ? [others, killed] : [killed, others];
    await until('the other side to lead', () => (from.drop(), to.openConnections > 1));
  }
  return [
    { name: 'stream frozen', inject: freeze(2.5 * MAX_STALENESS_MS) },
    { name: 'stream cut', inject: () => Promise.resolve(both.forEach((proxy) => proxy.drop())) },
    { name: 'stream frozen until replaced', inject: freeze(11_000) },
    { name: 'leader replaced', inject: moveLeader },
  ];
}

function connect({ database: url, redis, streams }: Setup, worker: WorkerContext) {
  const shared = { backend: 'redis', options: { url: redis, timeout: 5 } } as const;
  const localPages = { ...shared, local: { maxStaleness: 60 } };
  const caches = createCacheManager({ cacheConfigurations: { queries: shared, pages: shared, localPages } });
  const options = { url, caches, resultCache: 'queries', poolSize: 4 };
  const stream = worker.index === WORKER_COUNT - 1 ? streams?.killed : streams?.others;
  const reader = createDatabase({
    ...options,
    follow: streams && { maxStaleness: MAX_STALENESS_MS / 1000, url: stream },
  });
  reader.on('error', () => {});
  const writer = createDatabase(options);
  const plain: { query(sql: string): Promise<unknown>; end(): Promise<void> } = url.startsWith('postgres')
    ? new pg.Pool({ connectionString: url, max: 2 })
    : mysql.createPool({ uri: url, connectionLimit: 2 });
  return Promise.resolve({
    runOperation: createWorkload({ caches, reader, writer, writeOutside: (sql) => plain.query(sql) }, worker),
    close: () => Promise.all([reader.close(), writer.close(), plain.end()]).then(() => caches.close()),
  });
}

export const followScenarios: readonly Scenario[] = (['postgres', 'mariadb'] as const).flatMap((engine) => [
  scenario(engine, true),
  scenario(engine, false),
]);
