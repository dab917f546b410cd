export interface KeyvStoreOptions {
  /** Tags for every entry, so that `flushByTag` reaches what was stored through Keyv. */
  tags?: readonly string[];
}

/** Keyv's adapter contract, spelled out so that these types compile without Keyv. A `ttl` is in milliseconds. */
export interface KeyvStore {
  readonly opts: Record<string, unknown>;
  /** Set by Keyv. */
  namespace?: string | undefined;
  get<Value>(key: string): Promise<Value | undefined>;
  getMany<Value>(keys: string[]): Promise<(Value | undefined)[]>;
  has(key: string): Promise<boolean>;
  hasMany(keys: string[]): Promise<boolean[]>;
  set(key: string, value: unknown, ttl?: number): Promise<boolean>;
  delete(key: string): Promise<boolean>;
  deleteMany(keys: string[]): Promise<boolean>;
  /** Invalidates this store's namespace, and leaves the rest of the cache alone. */
  clear(): Promise<void>;
  /** Failures reach Keyv as rejections, so the store emits nothing. */
  on(event: string, listener: (...details: never[]) => void): this;
}
