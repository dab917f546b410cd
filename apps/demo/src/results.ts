import type { Query } from './input/query-file.js';

export const MODE_NAMES = {
  uncached: 'no caching',
  preparing: 'driver, preparing',
  statement: 'statement cache',
  bare: 'driver, prepared',
  result: 'result cache',
} as const;

export type Mode = keyof typeof MODE_NAMES;

export const MODES = Object.keys(MODE_NAMES) as Mode[];

/** Every time is in seconds. */
export interface QueryTimes {
  readonly seconds: Record<Mode, number>;
  readonly rowCount: number;
  /** False with NOW(), RAND() and the like. Such rows can be neither cached nor compared. */
  readonly isRepeatable: boolean;
  /** Whether the result cache gave hits. */
  readonly wasCached: boolean;
  readonly fingerprint: string;
  /** The names of the modes that gave other rows than the first run did. */
  readonly differing: readonly string[];
}

export type TimedQuery = { readonly query: Query } & QueryTimes;
export type QueryResult = TimedQuery | { readonly query: Query; readonly error: string };

export const isTimed = (result: QueryResult): result is TimedQuery => !('error' in result);

export interface FirstExecutions {
  readonly backend: string;
  readonly parsed: { readonly empty: number; readonly filled: number };
  readonly queries: readonly { name: string; empty: number; filled: number; hasSameRows: boolean }[];
}

export interface PageResult {
  readonly built: number;
  readonly cached: number;
  readonly isFreshAfterEdit: boolean;
}

export interface CachedRun {
  readonly hitRate: number;
  readonly speedUp: number;
}

export interface MixedResult {
  readonly reads: number;
  readonly writes: number;
  readonly byTable: CachedRun;
  readonly byRow: CachedRun;
  readonly perfectHitRate: number;
  readonly staleRows: number;
}

export interface SiteResults {
  readonly page: PageResult;
  readonly mixed: readonly MixedResult[];
}

export interface DemoResults {
  readonly database: string;
  readonly isOwnDatabase: boolean;
  readonly backend: string;
  readonly queries: readonly QueryResult[];
  readonly firstExecutions?: FirstExecutions | undefined;
  readonly site?: SiteResults | undefined;
  /** Present if other work competed for the processors. */
  readonly busyWarning?: string | undefined;
  /** Parts that could not be measured at all. */
  readonly failures: readonly string[];
}
