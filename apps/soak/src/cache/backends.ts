import { toSeconds } from '@unstale/core';
import { createCacheManager, type CacheConfiguration } from '@unstale/manager';
import {
  startFaultProxy,
  startMariaDb,
  startMemcached,
  startPostgres,
  startRedis,
  startRedisCluster,
  startRedisSentinel,
  type Software,
  type SqlServer,
} from '@unstale/testing';
import { CALL_TIMEOUT as timeout, networkFaults, serverFaults } from '../faults.js';
import type { Scenario, StartedScenario } from '../scenario.js';
import type { Value } from './entries.js';
import { memoryPressure } from './pressure.js';
import { clusterFailover, demotionFault, sentinelFailover, snapshotFault } from './redis-faults.js';
import { createWorkload } from './workload.js';

const MAX_STALENESS = 0.2;
const EVICTING_REDIS = { args: ['--maxmemory', '16mb', '--maxmemory-policy', 'allkeys-lru'] };
const SMALL_MEMCACHED = { args: ['-m', '16'] };

interface Setup {
  readonly directory?: string;
  readonly configuration: CacheConfiguration;
}

function scenario(name: string, needs: Software[], start: (directory: string) => Promise<StartedScenario<Setup>>) {
  return {
    name,
    needs,
    crashes: true,
    start,
    async connect({ directory, configuration }, worker) {
      const caches = createCacheManager({ directory, cacheConfigurations: { soak: configuration } });
      const maxStaleness = configuration.local ? toSeconds(configuration.local.maxStaleness) : 0;
      return {
        runOperation: createWorkload(caches.getCache<Value>('soak'), worker, maxStaleness),
        close: () => caches.close(),
      };
    },
  } satisfies Scenario<Setup>;
}

async function evictions(servers: readonly { command(line: string): Promise<string> }[], command: string) {
  const reports = await Promise.all(servers.map((server) => server.command(command)));
  return reports.reduce((sum, report) => sum + Number(/(?:evicted_keys:|STAT evictions )(\d+)/.exec(report)?.[1]), 0);
}

const stopAll =
  (...parts: { stop(): Promise<void> }[]) =>
  async () => {
    await Promise.all(parts.map((part) => part.stop()));
  };

async function redis(local?: { maxStaleness: number }): Promise<StartedScenario<Setup>> {
  const [server, other] = await Promise.all([startRedis(EVICTING_REDIS), startRedis()]);
  const proxy = await startFaultProxy(server);
  const pressure = memoryPressure({ backend: 'redis', options: { url: server.url } }, () =>
    evictions([server], 'info'),
  );
  return {
    setup: { configuration: { backend: 'redis', options: { url: proxy.address, timeout }, local } },
    faults: [
      ...networkFaults(proxy),
      pressure,
      ...serverFaults([server]),
      snapshotFault([server]),
      demotionFault(server, other),
    ],
    stop: stopAll(proxy, server, other),
  };
}

/** Nodes announce their own addresses, so no proxy can stand between. */
async function redisCluster(): Promise<StartedScenario<Setup>> {
  const cluster = await startRedisCluster(EVICTING_REDIS);
  const configuration: CacheConfiguration = { backend: 'redis', options: { cluster: cluster.addresses, timeout } };
  const pressure = memoryPressure(configuration, () => evictions(cluster.nodes, 'info'));
  const [master, ...others] = cluster.nodes;
  const whenBack = () => cluster.whenHealthy();
  const failover = clusterFailover([master!, await cluster.addReplica(master!)]);
  const faults = [pressure, ...serverFaults(others, whenBack), snapshotFault(others, whenBack), failover];
  return { setup: { configuration }, faults, stop: stopAll(cluster) };
}

async function redisSentinel(): Promise<StartedScenario<Setup>> {
  const set = await startRedisSentinel();
  const configuration: CacheConfiguration = { backend: 'redis', options: { sentinel: set.options, timeout } };
  return { setup: { configuration }, faults: [sentinelFailover(set)], stop: stopAll(set) };
}

async function memcached(): Promise<StartedScenario<Setup>> {
  const servers = await Promise.all([startMemcached(SMALL_MEMCACHED), startMemcached(SMALL_MEMCACHED)]);
  const proxy = await startFaultProxy(servers[0]);
  const options = { servers: [proxy.address, servers[1].address], timeout };
  const configuration: CacheConfiguration = { backend: 'memcached', options };
  const pressure = memoryPressure(configuration, () => evictions(servers, 'stats'));
  const faults = [...networkFaults(proxy), pressure, ...serverFaults(servers)];
  return { setup: { configuration }, faults, stop: stopAll(proxy, ...servers) };
}

/** It has no server and does not evict. Its fault is a process that dies with the file open. */
async function database(directory: string): Promise<StartedScenario<Setup>> {
  return { setup: { directory, configuration: { backend: 'database' } }, faults: [], stop: stopAll() };
}

async function databaseServer(start: () => Promise<SqlServer>): Promise<StartedScenario<Setup>> {
  const server = await start();
  const proxy = await startFaultProxy(server);
  const url = server.url.replace(server.address, proxy.address);
  return {
    setup: { configuration: { backend: 'database', options: { url, timeout } } },
    faults: [...networkFaults(proxy), ...serverFaults([server])],
    stop: stopAll(proxy, server),
  };
}

export const cacheScenarios: readonly Scenario[] = [
  scenario('database', [], database),
  scenario('database-postgres', ['postgres'], () => databaseServer(startPostgres)),
  scenario('database-mysql', ['mariadb'], () => databaseServer(startMariaDb)),
  scenario('redis', ['redis'], () => redis()),
  scenario('redis-local', ['redis'], () => redis({ maxStaleness: MAX_STALENESS })),
  scenario('redis-cluster', ['redis'], redisCluster),
  scenario('redis-sentinel', ['redis'], redisSentinel),
  scenario('memcached', ['memcached'], memcached),
];
