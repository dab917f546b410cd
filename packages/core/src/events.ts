export type BreakerState = 'closed' | 'open' | 'half-open';

interface CacheEvent {
  readonly cache: string;
}

interface EntryEvent extends CacheEvent {
  /** Present only with the manager's `includeKeys`, since keys may hold personal data. */
  readonly key?: string;
}

export interface CacheEvents {
  hit: EntryEvent;
  miss: EntryEvent;
  /** An expired value was served. */
  stale: EntryEvent & { readonly reason: 'revalidating' | 'error' };
  /** A loader ended after `duration` seconds. */
  load: CacheEvent & { readonly keys?: readonly string[]; readonly duration: number; readonly error?: unknown };
  set: EntryEvent;
  /** `names` are the keys or tags, and are present only with `includeKeys`. */
  invalidation: CacheEvent & { readonly kind: 'keys' | 'tags' | 'all'; readonly names?: readonly string[] };
  /** An in-process store dropped an entry to stay within its limits. */
  eviction: CacheEvent;
  /** A failure, whether or not a caller saw it. */
  error: CacheEvent & { readonly error: Error };
  breaker: CacheEvent & { readonly state: BreakerState };
}

/** Counts since the manager was created, in this process. */
export interface CacheStats {
  hits: number;
  misses: number;
  loads: number;
  staleServes: number;
  sets: number;
  invalidations: number;
  evictions: number;
  errors: number;
  /** Invalidations that the backend has not confirmed yet. */
  pendingInvalidations: number;
  breaker: BreakerState;
}
