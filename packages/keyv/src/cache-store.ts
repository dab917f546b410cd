import { type Cache, checkFields, describeValue, rules, UnstaleError, processWarnings } from '@unstale/core';
import type { KeyvStore, KeyvStoreOptions } from './keyv-store.js';

/**
 * Presents a cache as a store for Keyv, and so for cache-manager and NestJS.
 *
 * @throws `INVALID_ARGUMENT` if `cache` is not a cache, or an option is wrong.
 * @example
 * const keyv = new Keyv({ store: createKeyvStore(caches.getCache('sessions')) });
 */
export function createKeyvStore(cache: Cache<unknown>, options: KeyvStoreOptions = {}): KeyvStore {
  if (typeof (cache as Partial<Cache> | undefined)?.flushByTags !== 'function') {
    throw new UnstaleError(
      'INVALID_ARGUMENT',
      `createKeyvStore needs a cache, got ${describeValue(cache)}. Pass the result of caches.getCache(name).`,
    );
  }
  checkFields(options, { tags: rules.texts }, 'the options of createKeyvStore', 'INVALID_ARGUMENT');
  return new CacheStore(cache, options.tags ?? []);
}

class CacheStore implements KeyvStore {
  readonly opts = {};
  readonly #cache: Cache;
  readonly #tags: readonly string[];
  /**
   * Every namespace that this store has had. Keyv instances that share a store overwrite its namespace, and `clear`
   * cannot tell which one called, so it clears them all. Clearing too little would cause stale reads.
   */
  #namespaces: readonly string[] = [];
  #namespace: string | undefined;

  constructor(cache: Cache, tags: readonly string[]) {
    this.#cache = cache;
    this.#tags = [...tags];
  }

  get namespace(): string | undefined {
    return this.#namespace;
  }

  set namespace(namespace: string | undefined) {
    this.#namespace = namespace;
    if (!this.#namespaces.includes(namespace ?? '')) this.#namespaces = [...this.#namespaces, namespace ?? ''];
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    return (await this.#cache.get(this.#keyOf(key))) as Value | undefined;
  }

  async getMany<Value>(keys: string[]): Promise<(Value | undefined)[]> {
    return (await this.#cache.getMany(keys.map((key) => this.#keyOf(key)))) as (Value | undefined)[];
  }

  async has(key: string): Promise<boolean> {
    return this.#cache.has(this.#keyOf(key));
  }

  async hasMany(keys: string[]): Promise<boolean[]> {
    return (await this.getMany(keys)).map((value) => value !== undefined);
  }

  async set(key: string, value: unknown, ttl?: number): Promise<boolean> {
    if (ttl !== undefined && ttl < 0) {
      await this.#cache.remove(this.#keyOf(key));
    } else {
      // To Keyv, an entry without a ttl never expires.
      const lifetime = ttl == null || ttl === Infinity ? 0 : ttl / 1000;
      await this.#cache.set(this.#keyOf(key), value, { tags: [...this.#namespaceTags(), ...this.#tags], lifetime });
    }
    return true;
  }

  /**
   * Keyv 6 leaves namespaces to a store only if it has this method. It is not in the type, because Keyv 5 declares it
   * to return nothing, although it hands the result to callers who expect booleans.
   */
  setMany(entries: readonly { key: string; value: unknown; ttl?: number }[]): Promise<boolean[]> {
    return Promise.all(entries.map(({ key, value, ttl }) => this.set(key, value, ttl)));
  }

  delete(key: string): Promise<boolean> {
    return this.deleteMany([key]);
  }

  async deleteMany(keys: string[]): Promise<boolean> {
    const present = await this.hasMany(keys);
    // Removed even when they seem absent: an outage looks like a miss.
    await this.#cache.removeMany(keys.map((key) => this.#keyOf(key)));
    return present.includes(true);
  }

  clear(): Promise<void> {
    return this.#cache.flushByTags(this.#namespaceTags());
  }

  on(): this {
    return this;
  }

  #namespaceTags(): string[] {
    return (this.#namespaces.length > 0 ? this.#namespaces : ['']).map((namespace) => `keyv:${namespace}`);
  }

  /** Keyv 5 prefixes keys with the namespace unless `useKeyPrefix` is off, and Keyv 6 never does. */
  #keyOf(given: string | number): string {
    const key = String(given);
    const prefixed = this.#namespaces.some((namespace) => key.startsWith(`${namespace}:`));
    if (prefixed) return key;
    if (this.#namespaces.length > 1) {
      const message =
        'A store of createKeyvStore has been given several namespaces, and keeps keys under the last one. ' +
        'Keyv instances that share it see the same entries, so give each its own store.';
      processWarnings.once('keyv namespaces', message);
    }
    return JSON.stringify([this.#namespace ?? '', key]);
  }
}
