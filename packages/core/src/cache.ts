export interface SetOptions {
  tags?: readonly string[];
  /** Seconds; 0 is unlimited. Default: the cache's `defaultLifetime`. */
  lifetime?: number;
}

export interface LoadOptions extends SetOptions {
  /** For this many seconds after expiry, answer with the old value and reload in the background. */
  staleWhileRevalidate?: number;
  /** For this many seconds after expiry, answer with the old value if the loader fails or times out. */
  staleIfError?: number;
  /** Seconds to wait for a load, whoever runs it. */
  timeout?: number;
}

export interface LoaderContext {
  /** Adds tags that only the loaded data reveals. */
  readonly addTags: (...tags: readonly (string | readonly string[])[]) => void;
  /** Aborted when the load times out, or when the manager closes during a background refresh. */
  readonly signal: AbortSignal;
}

export type Loader<Value> = (context: LoaderContext) => Value | PromiseLike<Value>;

export type BatchLoader<Value> = (
  missingKeys: string[],
  context: LoaderContext,
) => ReadonlyMap<string, Value | undefined> | PromiseLike<ReadonlyMap<string, Value | undefined>>;

/** One entry of `setMany`. Its own `tags` add to the call's; its own `lifetime` replaces the call's. */
export type SetEntry<Value> =
  readonly [key: string, value: Value] | (SetOptions & { readonly key: string; readonly value: Value });

/**
 * A named cache. Once a write or a flush has resolved, no read that starts later returns a value that it covered.
 *
 * @example
 * const articles = await cache.getOrSet('page:1', loadArticles, { tags: ['news'], lifetime: 600 });
 * await cache.flushByTag('news');
 */
export interface Cache<Value = unknown> {
  readonly name: string;
  /** A miss is `undefined`; `false`, `0`, `''` and `null` are values. */
  get(key: string): Promise<Value | undefined>;
  /** The values in key order. */
  getMany(keys: readonly string[]): Promise<(Value | undefined)[]>;
  has(key: string): Promise<boolean>;
  set(key: string, value: Value, options?: SetOptions): Promise<void>;
  setMany(entries: Iterable<SetEntry<Value>> | Readonly<Record<string, Value>>, options?: SetOptions): Promise<void>;
  /** Runs one loader per key across all processes. A loader's `undefined` is returned, not stored. */
  getOrSet<Loaded extends Value | undefined = Value>(
    key: string,
    loader: Loader<Loaded>,
    options?: LoadOptions,
  ): Promise<Loaded>;
  /** The values in key order; `undefined` for a key that the loader's map leaves out. */
  getOrSetMany(
    keys: readonly string[],
    loader: BatchLoader<Value>,
    options?: LoadOptions,
  ): Promise<(Value | undefined)[]>;
  remove(key: string): Promise<void>;
  removeMany(keys: readonly string[]): Promise<void>;
  flush(): Promise<void>;
  flushByTag(tag: string): Promise<void>;
  /** Invalidates the entries that have any of the tags. */
  flushByTags(tags: readonly string[]): Promise<void>;
  /** Frees the space of expired and flushed entries now. Backends also do this by themselves. */
  collectGarbage(): Promise<void>;
}

/** The part of the cache manager that its consumers rely on. */
export interface CacheProvider {
  getCache<Value = unknown>(name: string): Cache<Value>;
  hasCache(name: string): boolean;
  cacheNames(): string[];
  describe?(): readonly { readonly name: string; readonly frontend: string }[];
}
