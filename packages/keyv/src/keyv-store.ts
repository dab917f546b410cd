/** The options of `createKeyvStore`. */
export interface KeyvStoreOptions {
  /** Tags for every entry, so that `flushByTag` invalidates what was stored through Keyv. Default: none. */
  tags?: readonly string[];
}

/** Keyv's adapter contract, spelled out so that these types compile without Keyv. A `ttl` is in milliseconds. */
export interface KeyvStore {
  /** Required by Keyv. Always empty. */
  readonly opts: Record<string, unknown>;
  /** The namespace that keeps this store's keys apart. Keyv sets it. */
  namespace?: string | undefined;
  /** Resolves to the value, or to `undefined` on a miss or a backend outage. */
  get<Value>(key: string): Promise<Value | undefined>;
  /** Resolves to the values in the order of the keys, with `undefined` for each miss. */
  getMany<Value>(keys: string[]): Promise<(Value | undefined)[]>;
  /** Resolves to whether the key has a value. */
  has(key: string): Promise<boolean>;
  /** Resolves to whether each key has a value, in the order of the keys. */
  hasMany(keys: string[]): Promise<boolean[]>;
  /**
   * Stores a value for `ttl` milliseconds, and resolves to `true`. Without a `ttl` it never expires, and a negative one
   * removes the key.
   *
   * @throws `SET_UNCONFIRMED` if the backend did not confirm the write, or `VALUE_TOO_LARGE` if the value does not fit.
   */
  set(key: string, value: unknown, ttl?: number): Promise<boolean>;
  /**
   * Removes a key, and resolves to whether it had a value.
   *
   * @throws `INVALIDATION_UNCONFIRMED` if the backend did not confirm the removal.
   */
  delete(key: string): Promise<boolean>;
  /** Removes the keys, and resolves to whether any had a value. Rejects like `delete`. */
  deleteMany(keys: string[]): Promise<boolean>;
  /** Invalidates this store's namespace, and leaves the rest of the cache alone. Rejects like `delete`. */
  clear(): Promise<void>;
  /** Required by Keyv, and does nothing: failures reach Keyv as rejections, not as events. */
  on(event: string, listener: (...details: never[]) => void): this;
}
