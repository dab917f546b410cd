/** `closed` is normal. While `open`, calls fail at once; `half-open` lets one through to test the server. */
export type BreakerState = 'closed' | 'open' | 'half-open';

/**
 * Why a loaded value was returned without being stored. docs/dependencies.md explains each, and later releases may add
 * more.
 */
export type NotStoredReason =
  | 'invalidated'
  | 'expired'
  | 'uncommitted'
  | 'untrackable'
  | 'disabled'
  | 'unavailable'
  | 'undefined'
  | 'unstorable'
  | 'tooLarge'
  | 'failed'
  | 'aborted';

interface CacheEvent {
  /** The cache's name. */
  readonly cache: string;
}

interface EntryEvent extends CacheEvent {
  /** Present only with the manager's `includeKeys`, since keys may hold personal data. */
  readonly key?: string;
}

/** The events of `CacheManager.on`, by name. */
export interface CacheEvents {
  /** A read found a value. */
  hit: EntryEvent;
  /** A read found no value. */
  miss: EntryEvent;
  /** An expired value was served. */
  stale: EntryEvent & {
    /** Which option allowed it: `staleWhileRevalidate` or `staleIfError`. */
    readonly reason: 'revalidating' | 'error';
  };
  /** A loader ended. */
  load: CacheEvent & {
    /** Present only with `includeKeys`. */
    readonly keys?: readonly string[];
    /** Seconds that the loader ran. */
    readonly duration: number;
    /** What it threw, if it failed. */
    readonly error?: unknown;
  };
  /** A loader ended, and its value was not stored. */
  notStored: CacheEvent & {
    /** Why not. */
    readonly reason: NotStoredReason;
    /** Present only with `includeKeys`. */
    readonly keys?: readonly string[];
  };
  /** `set` or `setMany` stored an entry. */
  set: EntryEvent;
  /** A removal or a flush began. */
  invalidation: CacheEvent & {
    /** Whether it covers keys, tags or the whole cache. */
    readonly kind: 'keys' | 'tags' | 'all';
    /** The keys or tags. Present only with `includeKeys`. */
    readonly names?: readonly string[];
  };
  /** An in-process store dropped an entry to stay within its limits. */
  eviction: CacheEvent;
  /** A failure, whether or not a caller saw it. */
  error: CacheEvent & {
    /** What went wrong. */
    readonly error: Error;
  };
  /** The backend's circuit breaker changed state. */
  breaker: CacheEvent & {
    /** The new state. */
    readonly state: BreakerState;
  };
}

/** Counts since the manager was created, in this process. */
export interface CacheStats {
  /** Reads that found a value. */
  hits: number;
  /** Reads that found none. */
  misses: number;
  /** Loader runs, failed ones included. */
  loads: number;
  /** Loader runs whose value was not stored. */
  notStored: number;
  /** The same count, by reason. */
  notStoredByReason: Readonly<Partial<Record<NotStoredReason, number>>>;
  /** Expired values that a stale option served. */
  staleServes: number;
  /** Entries stored by `set` and `setMany`. */
  sets: number;
  /** Removals and flushes. */
  invalidations: number;
  /** Entries dropped from memory for lack of room. */
  evictions: number;
  /** Failures, whether or not a caller saw them. */
  errors: number;
  /** Invalidations that the backend has not confirmed yet. */
  pendingInvalidations: number;
  /** The state of the backend's circuit breaker. */
  breaker: BreakerState;
}
