import type { Clock } from './clock.js';
import type { BreakerState } from './events.js';
import type { FieldRules } from './fields.js';
import type { MaybePromise } from './maybe-promise.js';

/** One record for `Backend.setMany`. */
export interface BackendWrite<Stored = Buffer> {
  /** The full key, namespace included. */
  readonly key: string;
  /** The bytes to store. */
  readonly value: Stored;
  /** Seconds, possibly fractional; 0 is unlimited. A backend may keep the record somewhat longer. */
  readonly lifetime: number;
}

/** One conditional write for `Backend.compareAndSetMany`. */
export interface BackendSwap<Stored = Buffer> {
  /** The full key, namespace included. */
  readonly key: string;
  /** The bytes that the key must hold; `undefined` means that it must be absent. */
  readonly expected: Stored | undefined;
  /** The new bytes; `undefined` deletes the record. */
  readonly value: Stored | undefined;
  /** Seconds, possibly fractional; 0 is unlimited. */
  readonly lifetime: number;
}

/** One batch of `Backend.scan`. */
export interface BackendScan<Stored = Buffer> {
  /** The records that have not expired. */
  readonly records: readonly {
    /** The full key, namespace included. */
    readonly key: string;
    /** The stored bytes. */
    readonly value: Stored;
  }[];
  /** Where to go on, in any form that `scan` understands; `undefined` at the end. */
  readonly next: number | object | undefined;
}

/**
 * A batch-first byte store. Tags, leases, expiry and checksums are built on top of it.
 *
 * It may lose any record at any time. It must never bring back a record that was deleted or replaced, so it never
 * replays a write, and it rejects whatever it could not confirm. Batches are never empty and need not be atomic.
 * Keys are well-formed Unicode of up to 32 KiB, may hold any character, and already differ from cache to cache.
 */
export interface Backend<Stored = Buffer> {
  /** The values in key order; `undefined` for an absent key. */
  getMany(keys: readonly string[]): MaybePromise<readonly (Stored | undefined)[]>;
  /** Stores or replaces each record. */
  setMany(writes: readonly BackendWrite<Stored>[]): MaybePromise<void>;
  /** Deletes each record. An absent key is no error. */
  deleteMany(keys: readonly string[]): MaybePromise<void>;
  /** Each swap is atomic across all processes. Says for each whether it took place. */
  compareAndSetMany(swaps: readonly BackendSwap<Stored>[]): MaybePromise<readonly boolean[]>;
  /** Set when calls are normally answered synchronously, so that gathering the reads of a tick would only delay them. */
  readonly synchronous?: boolean;
  /** The largest value that it stores. Default: no limit. */
  readonly maxValueBytes?: number;
  /**
   * For a store that does not clean up by itself: lists this cache's records in batches of about `limit`, so that flushed
   * ones can be deleted, and drops the expired ones that it passes. Starting `anywhere` lets short-lived processes
   * cover the whole store between them.
   */
  scan?(from: 'start' | 'anywhere' | number | object, limit: number): MaybePromise<BackendScan<Stored>>;
  /** Tells this cache's subscribers, in every process. Best effort: it never throws. */
  publish?(message: string): void;
  /** `onGap` is called whenever messages may have been lost. The subscription ends with `close`. */
  subscribe?(onMessage: (message: string) => void, onGap: () => void): void;
  /** Releases connections and timers. It is called once, when the manager closes. */
  close?(): MaybePromise<void>;
}

/** What Unstale's own backends may add, to save the round trips that keep deletions in order. */
export interface BuiltInBackend<Stored = Buffer> extends Backend<Stored> {
  /** Set if no reader can find a key of `deleteMany` gone while an earlier key of that call is still there. */
  readonly deletesInOrder?: boolean;
  /** Set if `scan` loads a server that other hosts share, so that garbage must be collected sparingly. */
  readonly scansOverNetwork?: boolean;
  /** `setMany` and then an ordered `deleteMany`, in one round trip. */
  setThenDelete?(writes: readonly BackendWrite<Stored>[], keys: readonly string[]): MaybePromise<void>;
}

/** The key of the token that all entries of a cache depend on. Deleting it flushes the cache. */
export const cacheTokenKey = (namespace: string): string => `${namespace}~c`;

/** What a backend factory is given, once for each cache. */
export interface BackendContext<Options = Record<string, unknown>> {
  /** The name under which the cache is registered. */
  readonly cacheName: string;
  /** Every key of this cache starts with it. */
  readonly namespace: string;
  /** The cache's `options`, merged from extensions and overrides. */
  readonly options: Options;
  /** The manager's `directory`, absolute. It may not exist yet. */
  readonly directory: string;
  /** The manager's clock. Use it for time and timers, so that tests can replace it. */
  readonly clock: Clock;
  /** For a failure that no call rejects with; it becomes an `error` event. */
  readonly reportError: (error: unknown) => void;
  /** Counts an entry that was dropped for lack of room, and emits `eviction`. */
  readonly reportEviction: () => void;
  /** Records the circuit breaker's state, and emits `breaker` if it changed. */
  readonly reportBreaker: (state: BreakerState) => void;
  /** One resource per `id` for all caches of the manager, which closes it last. */
  readonly share: <
    Resource extends {
      /** Called when the manager closes. */
      close(): MaybePromise<void>;
    },
  >(
    id: unknown,
    create: () => Resource,
  ) => Resource;
}

/** Creates a custom backend for one cache, on its first use. Give it as the cache's `backend`. */
export type BackendFactory<Options = Record<string, unknown>> = (context: BackendContext<Options>) => Backend;

/** A built-in backend. It gives its own calls a deadline, and loads its driver no earlier than `create`. */
export interface BackendDefinition<Options, Stored = Buffer> {
  readonly fields: FieldRules;
  /** Checks what single fields cannot show, and throws `INVALID_CONFIGURATION` naming `where`. */
  validate?(options: Options, where: string): void;
  create(context: BackendContext<Options>): BuiltInBackend<Stored>;
}

/** What the memory backend holds in place of bytes. */
export interface MemoryRecord {
  /** Estimated bytes on the heap, without `needs`. */
  readonly size: number;
  /** An entry names the tokens that must not be evicted before it. A token has no `needs`. */
  readonly needs?: RequiredTokens;
  /** The tokens, in any memory backend, that the entry's dependencies name. Their size is part of the entry's. */
  readonly borrowed?: readonly BorrowedTokens[] | undefined;
  /** Set on what running loaders depend on. It is never evicted, and counts towards no limit. */
  readonly pinned?: boolean;
}

/** Shared by many entries, and counted once. */
export interface RequiredTokens {
  readonly tokenKeys: readonly string[];
  readonly size: number;
}

export interface BorrowedTokens {
  readonly store: MemoryBackend;
  readonly tokenKeys: readonly string[];
}

export interface MemoryBackend extends BuiltInBackend<MemoryRecord> {
  /** Whether values are copied on the way in and out. */
  readonly copy: boolean;
  /** Changes whenever a token is deleted or replaced, so a check of tokens holds for as long as this does. */
  readonly revision: number;
  /** Reads one record, expired or not. */
  peek(key: string): MemoryRecord | undefined;
  /** Counts one more, or one fewer, entry that depends on the tokens. They are not evicted while there is any. */
  lend(tokenKeys: readonly string[], change: 1 | -1): void;
}
