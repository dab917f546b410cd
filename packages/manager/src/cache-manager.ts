import { checkSurplus, didYouMean, Emitter, isNameOrList, UnstaleError, rules } from '@unstale/core';
import type { Cache, CacheEvents, CacheProvider, CacheStats } from '@unstale/core';
import { checkTags } from '@unstale/frontends';
import { CacheRegistry } from './cache-registry.js';
import { resolveCaches, type CacheDescription } from './configuration.js';
import type { CacheManagerOptions } from './options.js';
import { runEach } from './run-each.js';
import { checkManagerOptions } from './validation.js';

/** Owns an application's caches. A method that spans caches goes on when one fails, and then rejects, naming it. */
export interface CacheManager extends CacheProvider {
  /**
   * The named cache, as the same object each time. No connection is opened until it is used.
   *
   * @throws `NO_SUCH_CACHE` for a name that is not registered.
   */
  getCache<Value = unknown>(name: string): Cache<Value>;
  /** Invalidates every entry of every cache. Rejects with `FLUSH_FAILED` if a backend does not confirm. */
  flushCaches(): Promise<void>;
  /** Invalidates every entry of the group's caches. Rejects with `NO_SUCH_GROUP` or `FLUSH_FAILED`. */
  flushCachesInGroup(group: string): Promise<void>;
  /** Invalidates the entries with any of the tags, in every cache. Rejects with `FLUSH_FAILED`. */
  flushCachesByTags(tags: readonly string[]): Promise<void>;
  /** Invalidates the entries with any of the tags in the group. Rejects with `NO_SUCH_GROUP` or `FLUSH_FAILED`. */
  flushCachesInGroupByTags(group: string, tags: readonly string[]): Promise<void>;
  /** Frees the space of expired and flushed entries in every cache. Rejects with `COLLECTION_FAILED`. */
  collectGarbage(): Promise<void>;
  /**
   * Runs the `warmup` of the extensions that have a cache in the group (default: `all`), in the order they were listed.
   *
   * @throws `NO_SUCH_GROUP`, or `WARMUP_FAILED` after all have run.
   */
  warmup(group?: string): Promise<void>;
  /** This process's counts, by cache name. */
  stats(): Record<string, CacheStats>;
  /** Each cache's settings, and where they came from. */
  describe(): CacheDescription[];
  /** Rejects with `BACKEND_UNAVAILABLE` or `BACKEND_TIMEOUT` if the cache's backend does not answer. */
  ping(name: string): Promise<void>;
  /** Listens to an event of all caches. Returns a function that removes the listener. */
  on<Name extends keyof CacheEvents>(event: Name, listener: (event: CacheEvents[Name]) => void): () => void;
  /** Waits for writes under way, and closes every connection. Later calls fail with `CLOSED`. */
  close(): Promise<void>;
}

const EVENT_NAMES = [
  'hit',
  'miss',
  'stale',
  'load',
  'notStored',
  'set',
  'invalidation',
  'eviction',
  'error',
  'breaker',
] as const;

/**
 * Creates the manager that holds an application's named caches. Create one per process, and close it on exit.
 *
 * @throws `INVALID_CONFIGURATION`, naming the cache and the field.
 *
 * @example
 * const caches = createCacheManager({ cacheConfigurations: { pages: { backend: 'transientMemory' } } });
 * await caches.getCache('pages').set('home', '<h1>Home</h1>');
 */
export function createCacheManager(options: CacheManagerOptions = {}): CacheManager {
  checkManagerOptions(options);
  const extensions = [...new Set(options.extensions)];
  const events = new Emitter<CacheEvents>(EVENT_NAMES);
  const registry = new CacheRegistry(resolveCaches(extensions, options.cacheConfigurations ?? {}), options, events);
  const descriptions = [...registry.caches.values()].map(({ description }) => description);

  const forGroup = (group: string, code: string, verb: string, task: (cache: Cache) => Promise<void>) => {
    registry.checkOpen();
    return runEach(cachesIn(group, descriptions), ({ name }) => task(manager.getCache(name)), {
      code,
      describe: ({ name }) => `Cache "${name}" could not be ${verb}`,
    });
  };

  const manager: CacheManager = {
    getCache: <Value>(name: string) => registry.open(name).cache as Cache<Value>,
    hasCache: (name) => registry.caches.has(name),
    cacheNames: () => [...registry.caches.keys()],
    flushCaches(...surplus) {
      checkSurplus('flushCaches', surplus, 'It flushes every cache. To flush a group, call flushCachesInGroup(group).');
      return manager.flushCachesInGroup('all');
    },
    async flushCachesInGroup(group, ...surplus) {
      checkSurplus('flushCachesInGroup', surplus, 'It flushes one whole group. Call it for each.', rules.text.test);
      await forGroup(group, 'FLUSH_FAILED', 'flushed', (cache) => cache.flush());
    },
    async flushCachesByTags(tags, ...surplus) {
      checkTags(tags);
      checkSurplus('flushCachesByTags', surplus, 'Pass one array of tags.', isNameOrList);
      await manager.flushCachesInGroupByTags('all', tags);
    },
    async flushCachesInGroupByTags(group, tags, ...surplus) {
      checkTags(tags);
      checkSurplus('flushCachesInGroupByTags', surplus, 'Pass a group and one array of tags.', isNameOrList);
      await forGroup(group, 'FLUSH_FAILED', 'flushed', (cache) => cache.flushByTags(tags));
    },
    collectGarbage: async () => forGroup('all', 'COLLECTION_FAILED', 'cleaned', (cache) => cache.collectGarbage()),
    async warmup(group = 'all', ...surplus) {
      checkSurplus('warmup', surplus, 'It warms up one group. Call it for each.');
      registry.checkOpen();
      const involved = new Set(cachesIn(group, descriptions).map(({ extension }) => extension));
      let previous: Promise<unknown> = Promise.resolve();
      await runEach(
        extensions.filter(({ name }) => group === 'all' || involved.has(name)),
        (extension) => (previous = Promise.allSettled([previous]).then(() => extension.warmup?.(manager, group))),
        { code: 'WARMUP_FAILED', describe: ({ name }) => `Extension "${name}" could not warm up` },
      );
    },
    stats: () => Object.fromEntries([...registry.caches].map(([name, { monitor }]) => [name, { ...monitor.stats }])),
    describe: () => [...descriptions],
    ping: async (name) => registry.open(name).ping(),
    on: (event, listener) => events.on(event, listener),
    close: () => registry.close(),
  };
  return manager;
}

function cachesIn(group: string, caches: readonly CacheDescription[]): readonly CacheDescription[] {
  const members = group === 'all' ? caches : caches.filter(({ groups }) => groups.includes(group));
  if (members.length > 0) return members;
  const known = new Set(['all', ...caches.flatMap(({ groups }) => groups)]);
  const hint = didYouMean(String(group), known) || ` Groups: ${[...known].join(', ')}.`;
  throw new UnstaleError('NO_SUCH_GROUP', `No cache is in group "${String(group)}".${hint}`);
}
