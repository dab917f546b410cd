import type { CacheProvider, Clock, Duration } from '@unstale/core';
import type { FollowOptions } from '@unstale/follow';
import type { Mapping } from '@unstale/sql';
import type { Driver } from '../drivers/driver.js';

/** How to connect to one database. Give either a `url` or a `driver`. */
export interface ConnectionOptions {
  /** The database's address: `sqlite:site.db`, `sqlite::memory:`, `postgres://…` or `mysql://…`. */
  url?: string;
  /** Your own driver, in place of a `url`. */
  driver?: Driver;
  /** Makes the engine itself refuse every write. A SQLite file must exist, and is left untouched. Default: false. */
  readOnly?: boolean;
  /** The maximum number of connections to a server. Default: 10. */
  poolSize?: number;
  /** How long to wait for a connection or a lock. Default: 10 s. */
  timeout?: Duration;
  /** Statements in the engine's own SQL, run on every new connection. Default: none. */
  onConnect?: readonly string[];
  /**
   * Whether statements stay prepared on a connection. Set it to false for PgBouncer's transaction mode. Default: true.
   */
  preparedStatements?: boolean;
  /**
   * With `'engine'`, SQLite and PostgreSQL compare text as each column itself does, so that indexes which others made
   * serve. Default: `'mysql'`, which ignores case, accents and trailing spaces.
   */
  collation?: 'mysql' | 'engine';
  /** Passed on to better-sqlite3, pg or mysql2, for example `{ ssl }`. They win over what the `url` says. */
  driverOptions?: Readonly<Record<string, unknown>>;
  /**
   * Also invalidates what other programs write, within `maxStaleness`. It needs a `resultCache`, and connects at once.
   * Default: false for the main connection. Other connections inherit it, without its `url`.
   */
  follow?: FollowOptions | false;
}

/** The options of `createDatabase`. The connection options among them describe the main connection. */
export interface DatabaseOptions extends ConnectionOptions {
  /**
   * The cache manager. Required with `resultCache`. If it has a cache named `dbal`, compiled statements are stored
   * there too.
   */
  caches?: CacheProvider;
  /** The name of the cache, in `caches`, for the rows of queries that set `cache`. Default: none. */
  resultCache?: string;
  /**
   * With `row`, a write invalidates the results that read the rows and columns it changed. With `table`, it invalidates
   * all that read its tables, as it must while a version without this option shares the cache. Default: `row`.
   */
  invalidateBy?: 'row' | 'table';
  /** Further databases, by name. They inherit `readOnly` and `timeout`. */
  connections?: Readonly<Record<string, string | ConnectionOptions>>;
  /** Routes tables, by the names that queries use, to `connections`. Other tables use the main connection. */
  tableConnections?: Readonly<Record<string, string>>;
  /** The real names of tables and columns, where they differ from the names that queries use. */
  mapping?: Mapping;
  /** How many compiled statements this process keeps. With 0, none is kept or stays prepared. Default: 1000. */
  statementCacheSize?: number;
  /** Puts bound values, which may hold personal data, into events and spans. Default: false. */
  includeValues?: boolean;
  /** Whether to record OpenTelemetry spans and metrics. Default: on if an SDK is registered. */
  telemetry?: boolean;
  /** The source of time and timers, for tests. Default: the system clock. */
  clock?: Clock;
}
