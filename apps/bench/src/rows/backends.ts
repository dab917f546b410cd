import type { Environment, Row, ServerName } from '../harness/row.js';
import { timedTrial } from '../harness/timed-trial.js';
import type { Workload } from '../harness/workload.js';
import { bentoInMemory, bentoOnRedis, bentoOnSqlite } from '../stores/bentocache.js';
import { betterSqlite, ioredis, lruWithJson, memjs } from '../stores/baselines.js';
import { keyvInMemory, keyvOnMemcached, keyvOnRedis } from '../stores/keyv.js';
import type { OpenStore } from '../stores/store.js';
import { inDatabase, inMemory, onMemcached, onRedis, unstale, type Configure } from '../stores/unstale.js';

/** One of Unstale's backends, and those that offer the same kind of storage. */
export interface Backend {
  readonly id: string;
  readonly title: string;
  readonly server?: ServerName;
  readonly configure: Configure;
  readonly baseline: readonly [name: string, open: OpenStore];
  readonly bentocache?: OpenStore;
  readonly keyv?: OpenStore;
}

export const MEMORY: Backend = {
  id: 'memory',
  title: 'Memory',
  configure: inMemory,
  baseline: ['lru-cache + JSON', lruWithJson],
  bentocache: bentoInMemory,
  keyv: keyvInMemory,
};
export const REDIS: Backend = {
  id: 'redis',
  title: 'Redis',
  server: 'redis',
  configure: onRedis,
  baseline: ['ioredis + JSON', ioredis(false)],
  bentocache: bentoOnRedis,
  keyv: keyvOnRedis,
};
export const MEMCACHED: Backend = {
  id: 'memcached',
  title: 'memcached',
  server: 'memcached',
  configure: onMemcached,
  baseline: ['memjs + JSON', memjs],
  keyv: keyvOnMemcached,
};
export const DATABASE: Backend = {
  id: 'database',
  title: 'Database backend',
  configure: inDatabase,
  baseline: ['better-sqlite3 + JSON', betterSqlite],
  bentocache: bentoOnSqlite,
};
export const BACKENDS = [MEMORY, REDIS, MEMCACHED, DATABASE];

/** `atLeast` is how many times as fast as this store Unstale is meant to be. */
export type StoreContender = readonly [name: string, open: OpenStore | undefined, atLeast?: number | undefined];

export function contendersOf(
  backend: Backend,
  targets: { baseline?: number; bentocache?: number; keyv?: number } = {},
) {
  const stores: StoreContender[] = [
    ['Unstale', unstale(backend.configure)],
    [...backend.baseline, targets.baseline],
    ['BentoCache', backend.bentocache, targets.bentocache],
    ['Keyv', backend.keyv, targets.keyv],
  ];
  return stores;
}

export type StoreWorkload = (open: OpenStore, environment: Environment) => Promise<Workload>;

/** A row in which each store does the same work, for throughput. */
export function storeRow(
  { id, title, server }: Pick<Row, 'id' | 'title' | 'server'>,
  workload: StoreWorkload,
  stores: readonly StoreContender[],
): Row {
  const contenders = stores
    .filter(([, open]) => open !== undefined)
    .map(([name, open, atLeast]) => ({
      name,
      target: atLeast === undefined ? undefined : { atLeast },
      open: async (environment: Environment) => timedTrial(await workload(open!, environment), environment),
    }));
  return { id, title, server, unit: 'rate', contenders };
}

/** The heading of a row that exists once for each backend. */
export function headingFor(backend: Backend, id: string, title: string): Pick<Row, 'id' | 'title' | 'server'> {
  return { id: `${backend.id}-${id}`, title: `${backend.title} ${title}`, server: backend.server };
}
