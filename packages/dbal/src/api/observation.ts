import type { Parameters } from './values.js';

/** Durations are in seconds. */
export interface DatabaseEvents {
  /** A statement ended. `params` is present only with `includeValues`. */
  statement: {
    readonly sql: string;
    readonly params?: Parameters;
    readonly duration: number;
    /** Rows returned or affected. */
    readonly rowCount: number;
    /** Present when it asked for the result cache. */
    readonly cache?: CacheOutcome;
    readonly error?: unknown;
  };
  /** A statement that this process did not hold was parsed, or loaded from the `dbal` cache. */
  compile: { readonly sql: string; readonly source: 'parser' | 'cache'; readonly duration: number };
  transaction: { readonly outcome: 'committed' | 'failed'; readonly duration: number };
  /** Cached results were invalidated. */
  invalidation: { readonly connection: string; readonly tables: readonly string[] | 'all' };
  /** A failure that no caller saw, such as a result that could not be stored. */
  error: { readonly error: unknown };
}

/** `uncached`: the statement is not repeatable, or ran in a transaction. */
export type CacheOutcome = 'hit' | 'miss' | 'uncached';

export interface ResultCounts {
  hits: number;
  misses: number;
  uncached: number;
  /** Writes that reached the table, or one of the statement's tables. */
  invalidations: number;
}

/** Counts since the database was created, in this process. */
export interface DatabaseStats {
  statements: {
    /** Executions that found their statement compiled in this process. */
    hits: number;
    /** Statements taken from the `dbal` cache. */
    loaded: number;
    parsed: number;
    /** Statements held now. */
    size: number;
  };
  results: ResultCounts & {
    /** By SQL text, for the 500 statements used last. */
    byStatement: Record<string, ResultCounts>;
    /** By the database's own name, for the 1,000 tables used last. */
    byTable: Record<string, ResultCounts>;
  };
}
