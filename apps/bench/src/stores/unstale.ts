import type { CacheConfiguration, CacheManager } from '@unstale/manager';
import type { Place } from '../harness/row.js';
import type { OpenStore } from './store.js';

export type Configure = (place: Place) => CacheConfiguration;

/** Each backend with its default settings. */
export const inMemory: Configure = () => ({ backend: 'transientMemory' });
export const inDatabase: Configure = () => ({ backend: 'database' });
export const onRedis: Configure = ({ url }) => ({ backend: 'redis', options: { url } });
export const onMemcached: Configure = ({ url }) => ({
  backend: 'memcached',
  options: { servers: [new URL(url).host] },
});

/** A manager with one cache, named `bench`. */
export async function openManager(place: Place, bench: CacheConfiguration): Promise<CacheManager> {
  const { createCacheManager } = await import('@unstale/manager');
  return createCacheManager({ directory: place.directory, cacheConfigurations: { bench } });
}

export const unstale =
  (configure: Configure): OpenStore =>
  async (place) => {
    const caches = await openManager(place, configure(place));
    const cache = caches.getCache('bench');
    return {
      get: (key) => cache.get(key),
      set: (key, value, tags) => cache.set(key, value, { tags }),
      getOrSet: (key, load, tags) => cache.getOrSet(key, load, { tags }),
      flushTag: (tag) => cache.flushByTag(tag),
      close: () => caches.close(),
    };
  };
