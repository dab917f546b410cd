import type { Duration } from '@unstale/core';

/** How to follow the writes of other programs. */
export interface FollowOptions {
  /** Every committed write shows within this time. While that is not certain, nothing from the database is a hit. */
  maxStaleness: Duration;
  /** The same database, for following through another account or past a pooler. Default: the usual connection. */
  url?: string;
  /**
   * Whether PostgreSQL's tables are given `REPLICA IDENTITY FULL`, without which an UPDATE invalidates more.
   * Default: true, unless the connection is read-only.
   */
  alterTables?: boolean;
}

/** A table whose changes are not in the database's log. Nothing that reads it is cached. */
export interface UnfollowedTable {
  /** Its name, in lower case. */
  readonly table: string;
  /** Why, as a sentence. */
  readonly reason: string;
}

/** How well one database is being followed, as this process sees it. */
export interface FollowStats {
  /** Whether `lag` is within `maxStaleness`, so that entries from the database can be hits. */
  readonly current: boolean;
  /** Seconds since the last moment up to which every write is known to be invalidated, or else since the start. */
  readonly lag: number;
  /** Whether this process is the one that follows for all that share the cache. */
  readonly leading: boolean;
  /** The tables that run uncached. */
  readonly unfollowed: readonly UnfollowedTable[];
  /** Why this process's last attempt to follow failed. Absent once following is current again. */
  readonly error?: Error;
}
