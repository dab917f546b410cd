import type { Duration } from './duration.js';

/** How an entry is stored. */
export interface SetOptions {
  /** Flushing any of these tags invalidates the entry. Default: none. */
  tags?: readonly string[];
  /** How long until the entry expires; 0 is unlimited. Default: the cache's `defaultLifetime`. */
  lifetime?: Duration;
}

/** How a value is loaded and stored. The stale options apply to expiry alone, never to an invalidated value. */
export interface LoadOptions extends SetOptions {
  /** For this long after expiry, answer with the old value and reload in the background. Default: 0. */
  staleWhileRevalidate?: Duration;
  /** For this long after expiry, answer with the old value if the loader fails or times out. Default: 0. */
  staleIfError?: Duration;
  /** How long to wait for a load, whoever runs it, before rejecting with `LOAD_TIMEOUT`. Default: no limit. */
  timeout?: Duration;
}

/** How the results of a wrapped function are loaded and stored. */
export interface WrapOptions<Args extends unknown[] = unknown[]> extends Omit<LoadOptions, 'tags'> {
  /** The tags of every result, or a function that gives them for a call's arguments. Default: none. */
  tags?: readonly string[] | ((...args: Args) => readonly string[]);
}

/** What a loader is given. */
export interface LoaderContext {
  /** Adds tags that only the loaded data reveals. */
  readonly addTags: (...tags: readonly (string | readonly string[])[]) => void;
  /** Replaces the call's `lifetime`, for a value that says how long it lives. 0 is unlimited. */
  readonly setLifetime: (duration: Duration) => void;
  /** Aborted when the load times out, or when the manager closes during a background refresh. */
  readonly signal: AbortSignal;
}

/** Produces the value of one key. */
export type Loader<Value> = (context: LoaderContext) => Value | PromiseLike<Value>;

/** Produces the values of several keys, as a Map from key to value. */
export type BatchLoader<Value> = (
  missingKeys: string[],
  context: LoaderContext,
) => ReadonlyMap<string, Value | undefined> | PromiseLike<ReadonlyMap<string, Value | undefined>>;

/** One entry of `setMany`. Its own `tags` add to the call's; its own `lifetime` replaces the call's. */
export type SetEntry<Value> =
  | readonly [key: string, value: Value]
  | (SetOptions & {
      /** The entry's key. */
      readonly key: string;
      /** The value to store. */
      readonly value: Value;
    });

/** Something whose invalidation also invalidates an entry. */
export interface Dependency {
  /** The cache in which it would be invalidated. */
  readonly cache: string;
  /**
   * `cache` is a flush of that whole cache, `tag` a flush of the tag, `key` a `set` or `remove` of the key, and
   * `missingKey` any value being stored under it. `anyTag` is every tag flush, and `anyWrite` every `set`, `remove`
   * and tag flush.
   */
  readonly kind: 'cache' | 'tag' | 'key' | 'missingKey' | 'anyTag' | 'anyWrite';
  /** The tag or the key. */
  readonly name?: string;
}

/**
 * A named cache. Once a write or a flush has resolved, no read that starts later returns a value that it covered.
 * Keys and tags are non-empty strings of up to 4 KiB; others are refused with `INVALID_KEY` or `INVALID_TAG`.
 *
 * @example
 * const articles = await cache.getOrSet('page:1', loadArticles, { tags: ['news'], lifetime: 600 });
 * await cache.flushByTag('news');
 */
export interface Cache<Value = unknown> {
  /** The name under which the cache is registered. */
  readonly name: string;
  /**
   * Reads one value. A miss is `undefined`; `false`, `0`, `''` and `null` are values. An outage is a miss.
   *
   * @example
   * const html = await pages.get('home');
   * if (html !== undefined) response.end(html);
   */
  get(key: string): Promise<Value | undefined>;
  /** Reads several values in one request, and returns them in key order, with `undefined` for each miss. */
  getMany(keys: readonly string[]): Promise<(Value | undefined)[]>;
  /** Whether `get` would find a value. */
  has(key: string): Promise<boolean>;
  /**
   * Stores a copy of the value, replacing the key's entry and tags. Prefer `getOrSet` for a value that is read from a
   * source that can change.
   *
   * @throws `INVALID_VALUE` for a value that cannot be copied, `VALUE_TOO_LARGE`, or `SET_UNCONFIRMED` in an outage.
   * @example
   * await sessions.set(id, { user: 7 }, { lifetime: 1800, tags: ['user:7'] });
   */
  set(key: string, value: Value, options?: SetOptions): Promise<void>;
  /**
   * Stores several values, given as pairs, a Map, an object of values or `{ key, value }` objects.
   *
   * @throws The same codes as `set`. If one entry is invalid, none is stored.
   */
  setMany(entries: Iterable<SetEntry<Value>> | Readonly<Record<string, Value>>, options?: SetOptions): Promise<void>;
  /**
   * Returns the cached value, or runs the loader and stores its result. Callers that miss together, in any process,
   * share one run. The value depends on every entry and query that the loader reads, and is invalidated with them.
   * A loader's `undefined` is returned and not stored, and so is any value during an outage, and one that holds an
   * instance which needs a codec.
   *
   * @throws What the loader throws, `LOAD_TIMEOUT`, `LOADER_CYCLE`, or `INVALID_VALUE` for a value that holds a
   * function, a symbol or a promise.
   * @example
   * const user = await users.getOrSet(`user:${id}`, () => fetchUser(id), { lifetime: 600, tags: ['users'] });
   */
  getOrSet<Loaded extends Value | undefined = Value>(
    key: string,
    loader: Loader<Loaded>,
    options?: LoadOptions,
  ): Promise<Loaded>;
  /**
   * Like `getOrSet`, with one loader call for all keys that are missing. Returns the values in key order, with
   * `undefined` for a key that the loader's Map leaves out.
   */
  getOrSetMany(
    keys: readonly string[],
    loader: BatchLoader<Value>,
    options?: LoadOptions,
  ): Promise<(Value | undefined)[]>;
  /**
   * Returns `fn`, cached by `name` and its arguments as `getOrSet` would cache it. Arguments of different types are
   * different, and the order of an object's keys does not matter. `fn` gets copies of the arguments, and no `this`.
   *
   * @throws `INVALID_ARGUMENT`, from the returned function too, for an argument that is not data and has no codec.
   * @example
   * const userOf = users.wrap('user', (id: number) => fetchUser(id), { lifetime: '10m', tags: (id) => [`user:${id}`] });
   */
  wrap<Args extends unknown[], Result extends Value | undefined>(
    name: string,
    fn: (...args: Args) => Result | PromiseLike<Result>,
    options?: WrapOptions<Args>,
  ): (...args: Args) => Promise<Result>;
  /** Lists the entry's own tags and all that its loader read. Resolves to `undefined` if there is no valid entry. */
  dependencies(key: string): Promise<Dependency[] | undefined>;
  /**
   * Invalidates one key, and a load of it that is running.
   *
   * @throws `INVALIDATION_UNCONFIRMED` in an outage. The invalidation is then retried in the background.
   */
  remove(key: string): Promise<void>;
  /** Invalidates several keys. It fails as `remove` does. */
  removeMany(keys: readonly string[]): Promise<void>;
  /** Invalidates every entry of this cache, in constant time. It fails as `remove` does. */
  flush(): Promise<void>;
  /**
   * Invalidates the entries that have the tag, in constant time. Change the source first, and flush afterwards.
   *
   * @throws `INVALIDATION_UNCONFIRMED` in an outage. The invalidation is then retried in the background.
   * @example
   * await saveArticle(article);
   * await pages.flushByTag(`article:${article.id}`);
   */
  flushByTag(tag: string): Promise<void>;
  /** Invalidates the entries that have any of the tags. It fails as `flushByTag` does. */
  flushByTags(tags: readonly string[]): Promise<void>;
  /** Frees the space of expired and flushed entries now. Backends also do this by themselves. */
  collectGarbage(): Promise<void>;
}

/** The part of the cache manager that its consumers rely on. */
export interface CacheProvider {
  /** The named cache. Throws `NO_SUCH_CACHE` for a name that is not registered. */
  getCache<Value = unknown>(name: string): Cache<Value>;
  /** Whether a cache of this name is registered. */
  hasCache(name: string): boolean;
  /** The names of all registered caches. */
  cacheNames(): string[];
  /** Each cache's settings. */
  describe?(): readonly {
    /** The cache's name. */
    readonly name: string;
    /** `'variable'` or `'string'`. */
    readonly frontend: string;
  }[];
}
