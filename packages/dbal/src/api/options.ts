import type { CacheProvider, Clock } from '@unstale/core';
import type { Mapping } from '@unstale/sql';
import type { Driver } from '../drivers/driver.js';

export interface ConnectionOptions {
  /** `sqlite:site.db`, `sqlite::memory:`, `postgres://…` or `mysql://…`. */
  url?: string;
  /** Your own driver, in place of a `url`. */
  driver?: Driver;
  /** Has the engine itself refuse every write. A SQLite file must exist, and is left untouched. */
  readOnly?: boolean;
  /** The most connections to a server. Default: 10. */
  poolSize?: number;
  /** Seconds to wait for a connection or a lock. Default: 10. */
  timeout?: number;
  /** Statements in the engine's own SQL, run on every new connection. */
  onConnect?: readonly string[];
  /** `false` keeps no statement prepared on a connection, as PgBouncer's transaction mode needs. */
  preparedStatements?: boolean;
  /** Passed on to better-sqlite3, pg or mysql2, for example `{ ssl }`. */
  driverOptions?: Readonly<Record<string, unknown>>;
}

export interface DatabaseOptions extends ConnectionOptions {
  /** Compiled statements go to its cache `dbal`. */
  caches?: CacheProvider;
  /** The name of the cache, in `caches`, for the rows of queries that ask for it. */
  resultCache?: string;
  /** Further databases, by name. They inherit `readOnly` and `timeout`. */
  connections?: Readonly<Record<string, string | ConnectionOptions>>;
  /** Sends a table, by the name that queries use, to one of `connections`. */
  tableConnections?: Readonly<Record<string, string>>;
  mapping?: Mapping;
  /** The most compiled statements that this process keeps. Default: 1000. With 0, none is kept or stays prepared. */
  statementCacheSize?: number;
  /** Puts bound values into events and spans. They may hold personal data. */
  includeValues?: boolean;
  /** OpenTelemetry spans and metrics. Default: on if an SDK is registered. */
  telemetry?: boolean;
  clock?: Clock;
}
