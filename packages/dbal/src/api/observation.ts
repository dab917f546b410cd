import type { Tracking, WideningReason } from '@unstale/invalidation';
import type { FollowStats, UnfollowedTable } from '@unstale/follow';
import type { Parameters } from './values.js';

/** The events of `db.on`, by name. Durations are in seconds. */
export interface DatabaseEvents {
  /** A statement succeeded or failed. */
  statement: {
    /** The SQL as the caller wrote it. */
    readonly sql: string;
    /** The bound values. Present only with the `includeValues` option. */
    readonly params?: Parameters;
    /** Seconds that the call took. */
    readonly duration: number;
    /** Rows returned or affected. */
    readonly rowCount: number;
    /** How the result cache answered. Present only if the query asked for it. */
    readonly cache?: CacheOutcome;
    /** Why the statement failed, if it did. */
    readonly error?: unknown;
  };
  /** A statement that was not in this process's memory was parsed, or loaded from the `dbal` cache. */
  compile: {
    /** The SQL as the caller wrote it. */
    readonly sql: string;
    /** Whether it was parsed, or found in the `dbal` cache. */
    readonly source: 'parser' | 'cache';
    /** Seconds that parsing or loading took. */
    readonly duration: number;
  };
  /** An outermost transaction ended. Savepoints emit nothing. */
  transaction: {
    /** Whether it was committed. */
    readonly outcome: 'committed' | 'failed';
    /** Seconds that the call of `transaction` took. */
    readonly duration: number;
  };
  /** Cached results were invalidated. */
  invalidation: {
    /** The name of the connection that the tables belong to. */
    readonly connection: string;
    /** The tables whose results were invalidated, or `all`. */
    readonly tables: readonly string[] | 'all';
  };
  /** `follow` found tables whose changes it cannot see. Nothing that reads them is cached. */
  unfollowed: {
    /** The name of the connection that the tables belong to. */
    readonly connection: string;
    /** All such tables, each with its reason. */
    readonly tables: readonly UnfollowedTable[];
  };
  /** A failure that no caller saw, such as a result that could not be stored. */
  error: {
    /** What was thrown. */
    readonly error: unknown;
  };
}

/** How the result cache answered. `uncached` means that the statement is not repeatable, or ran in a transaction. */
export type CacheOutcome = 'hit' | 'miss' | 'uncached';

/** How the result cache served the queries that asked for it. */
export interface ResultCounts {
  /** Queries answered from the cache. */
  hits: number;
  /** Queries whose rows were not cached, and were read from the database. */
  misses: number;
  /** Queries that bypassed the cache, because they are not repeatable or ran in a transaction. */
  uncached: number;
  /** Writes that invalidated the table, or one of the statement's tables. */
  invalidations: number;
}

/** How finely a statement is tracked. */
export interface StatementTracking {
  /** As `describe` gives it. */
  tables: readonly Tracking[];
  /** How often one of its keys was tracked less finely than that, by the reason. */
  widened: Partial<Record<WideningReason, number>>;
}

/** Counts since the database was created, in this process. */
export interface DatabaseStats {
  /** Where compiled statements came from. */
  statements: {
    /** Executions that found their statement compiled in this process. */
    hits: number;
    /** Statements taken from the `dbal` cache. */
    loaded: number;
    /** Statements that had to be parsed and translated. */
    parsed: number;
    /** Compiled statements in this process's memory now. */
    size: number;
  };
  /** With `follow`, how far behind it is, by the name of the connection. The main one is `default`. */
  follow?: Record<string, FollowStats>;
  /** The result cache's counts: in total, by statement and by table. */
  results: ResultCounts & {
    /** By SQL text, for the 500 statements used last. */
    byStatement: Record<string, ResultCounts>;
    /** By the table's real name in the database, for the 1,000 tables used last. */
    byTable: Record<string, ResultCounts>;
    /** By SQL text, for the last 500 statements that were cached, read by a loader, or wrote. */
    tracking: Record<string, StatementTracking>;
  };
}
