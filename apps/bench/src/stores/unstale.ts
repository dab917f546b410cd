import type { CacheConfiguration, CacheManager } from '@unstale/manager';
import type { Environment } from '../harness/row.js';
import type { OpenStore } from './store.js';

export type Configure = (environment: Environment) => CacheConfiguration;

/** Each backend with its default settings. */
export const inMemory: Configure = () => ({ backend: 'transientMemory' });
export const inDatabase: Configure = () => ({ backend: 'database' });
export const onRedis: Configure = ({ url }) => ({ backend: 'redis', options: { url } });
export const onMemcached: Configure = ({ url }) => ({
  backend: 'memcached',
  options: { servers: [new URL(url).host] },
});

/** A manager with one cache, named `bench`. */
export async function openManager(environment: Environment, bench: CacheConfiguration): Promise<CacheManager> {
  const { createCacheManager } = await import('@unstale/manager');
  return createCacheManager({ directory: environment.directory, cacheConfigurations: { bench } });
}

export const unstale =
  (configure: Configure): OpenStore =>
  async (environment) => {
    const caches = await openManager(environment, configure(environment));
    const cache = caches.getCache('bench');
    return {
      get: (key) => cache.get(key),
      set: (key, value, tags) => cache.set(key, value, { tags }),
      getOrSet: (key, load, tags) => cache.getOrSet(key, load, { tags }),
      flushTag: (tag) => cache.flushByTag(tag),
      close: () => caches.close(),
    };
  };
