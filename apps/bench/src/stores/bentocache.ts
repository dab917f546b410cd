import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { BentoStore } from 'bentocache';
import { makeEntries } from '../data/values.js';
import type { Environment } from '../harness/row.js';
import { openSqlite } from './sqlite-file.js';
import { LIFETIME_MILLISECONDS, MEMORY_BYTES, type OpenStore } from './store.js';

type Layer = (store: BentoStore, environment: Environment) => Promise<BentoStore>;

/** Its default of 1,000 items would evict the benchmark's entries, as tags take up items too. */
const MAX_ITEMS = 100_000;

const memory =
  (serialize: boolean): Layer =>
  async (store) => {
    const { memoryDriver } = await import('bentocache/drivers/memory');
    return store.useL1Layer(
      memoryDriver({ maxItems: MAX_ITEMS, serialize, ...(serialize && { maxSize: MEMORY_BYTES }) }),
    );
  };

function connectionOf({ url }: Environment): { host: string; port: number } {
  const { hostname, port } = new URL(url);
  return { host: hostname, port: Number(port) };
}

const redis: Layer = async (store, environment) => {
  const { redisDriver } = await import('bentocache/drivers/redis');
  return store.useL2Layer(redisDriver({ connection: connectionOf(environment) }));
};

const bus: Layer = async (store, environment) => {
  const { redisBusDriver } = await import('bentocache/drivers/redis');
  return store.useBus(redisBusDriver({ connection: connectionOf(environment) }));
};

const sqlite: Layer = async (store, { directory }) => {
  const [{ kyselyDriver }, { Kysely, SqliteDialect }] = await Promise.all([
    import('bentocache/drivers/kysely'),
    import('kysely'),
  ]);
  const dialect = new SqliteDialect({ database: await openSqlite(join(directory, 'bentocache.sqlite')) });
  return store.useL2Layer(kyselyDriver({ connection: new Kysely({ dialect }), pruneInterval: false }));
};

const bento =
  (...layers: Layer[]): OpenStore =>
  async (environment) => {
    const { BentoCache, bentostore } = await import('bentocache');
    let main = bentostore();
    for (const layer of layers) main = await layer(main, environment);
    const cache = new BentoCache({ default: 'main', ttl: LIFETIME_MILLISECONDS, stores: { main } }).use('main');
    return {
      get: (key) => cache.get({ key }),
      set: (key, value, tags) => cache.set({ key, value, tags }),
      getOrSet: (key, factory, tags) => cache.getOrSet({ key, factory, tags }),
      flushTag: (tag) => cache.deleteByTag({ tags: [tag] }),
      close: () => cache.disconnect(),
    };
  };

export const bentoInMemory = bento(memory(true));
export const bentoUnserialized = bento(memory(false));
export const bentoOnRedis = bento(redis);
export const bentoInTwoLayers = bento(memory(true), redis, bus);
export const bentoOnSqlite = bento(sqlite);

/** Its best case on a shared store: it looks twice for a tag that was never flushed, and once for one that was. */
export const withTagsFlushedOnce =
  (open: OpenStore): OpenStore =>
  async (environment) => {
    const store = await open(environment);
    for (const tag of new Set(makeEntries('50 B').flatMap(({ tags }) => tags))) await store.flushTag!(tag);
    // BentoCache treats an entry as flushed if it was written in the same millisecond as the flush.
    await setTimeout(5);
    return store;
  };
