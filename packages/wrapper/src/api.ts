import type { CacheProvider, Clock } from '@unstale/core';
import type { DatabaseEvents, DatabaseStats } from '@unstale/dbal';

/** The options of `wrapPg` and `wrapMysql2`. */
export interface WrapperOptions {
  /** The cache manager. */
  caches: CacheProvider;
  /**
   * The name of the cache, in `caches`, that holds cached rows and the tags that writes flush. Every process that
   * writes must use the same one.
   */
  resultCache: string;
  /**
   * Queries that read only these tables or views are answered from the cache. Default: none, so that nothing is cached
   * but what loaders return.
   */
  cacheTables?: 'all' | readonly string[];
  /** Whether a write invalidates the readers of its rows and columns, or all readers of its tables. Default: `row`. */
  invalidateBy?: 'row' | 'table';
  /** Puts bound values, which may hold personal data, into `statement` events. Default: false. */
  includeValues?: boolean;
  /** The source of time and timers, for tests. Default: the system clock. */
  clock?: Clock;
}

/** What a wrapped module has besides the driver's own members. It covers all of the module's pools and connections. */
export interface WrapperControls {
  /**
   * Runs `work` so that its queries go to the database and their rows are not stored. Its writes still invalidate, and
   * its reads are still dependencies of an enclosing loader.
   *
   * @example
   * const [account] = await cachedPg.uncached(() => orm.select().from(accounts).where(eq(accounts.id, id)));
   */
  uncached<Result>(work: () => Result | PromiseLike<Result>): Promise<Result>;
  /** Listens to the same events as `db.on`. Returns a function that removes the listener. */
  on<Name extends keyof DatabaseEvents>(name: Name, listener: (event: DatabaseEvents[Name]) => void): () => void;
  /** The same counts as `db.stats`. Statements are listed without their literals. */
  stats(): DatabaseStats;
}
