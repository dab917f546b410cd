import type Keyv from 'keyv';
import { LIFETIME_MILLISECONDS, type OpenStore, type Store } from './store.js';

function asStore(keyv: Keyv): Store {
  return {
    get: (key) => keyv.get(key),
    set: (key, value) => keyv.set(key, value, LIFETIME_MILLISECONDS),
    close: () => keyv.disconnect(),
  };
}

export const keyvInMemory: OpenStore = async () => {
  const { Keyv } = await import('keyv');
  return asStore(new Keyv());
};

export const keyvOnRedis: OpenStore = async ({ url }) => {
  const { createKeyv } = await import('@keyv/redis');
  return asStore(createKeyv(url));
};

export const keyvOnMemcached: OpenStore = async ({ url }) => {
  const [{ Keyv }, { KeyvMemcache }] = await Promise.all([import('keyv'), import('@keyv/memcache')]);
  const store = new KeyvMemcache(new URL(url).host, { timeout: 10, conntimeout: 10 });
  return { ...asStore(new Keyv({ store })), close: () => store.client.close() };
};

/** Its default store: a Keyv with serialization off, which hands out the stored object itself. */
export const cacheManager: OpenStore = async () => {
  const { createCache } = await import('cache-manager');
  const cache = createCache({ ttl: LIFETIME_MILLISECONDS });
  return { get: (key) => cache.get(key), set: (key, value) => cache.set(key, value) };
};
