import { attempt, chain, messageOf, UnstaleError, type MaybePromise } from '@unstale/core';
import type { Storage } from './storage.js';

const MAX_PENDING = 1000;
const FIRST_RETRY_MS = 100;
const SLOWEST_RETRY_MS = 1000;

/**
 * Deletes entries and tokens, and retries what the backend did not confirm. Every other use of the backend goes
 * through `whenDelivered`, so nothing that a pending invalidation covers is served, and a retry deletes no newer value.
 */
export class Invalidator {
  #pending = new Set<string>();
  #delivery: Promise<void> | undefined;
  #cancelRetry: (() => void) | undefined;
  #retryDelay = FIRST_RETRY_MS;
  #closed = false;

  constructor(
    private readonly storage: Storage,
    private readonly onDelivered: () => void,
  ) {}

  /** Rejects with `INVALIDATION_UNCONFIRMED`, and then keeps trying. */
  invalidate(backendKeys: readonly string[]): MaybePromise<void> {
    return attempt(
      () => this.whenDelivered(() => this.#send(backendKeys)),
      (cause) => {
        this.retryLater(backendKeys);
        throw new UnstaleError(
          'INVALIDATION_UNCONFIRMED',
          `Cache "${this.storage.monitor.cache}" could not confirm an invalidation, so other processes may still serve ` +
            `the old values. It is retried for as long as this process runs. ${messageOf(cause)}`,
          { cause },
        );
      },
    );
  }

  whenDelivered<T>(work: () => MaybePromise<T>): MaybePromise<T> {
    if (this.#pending.size === 0 && !this.#delivery) return work();
    return (this.#delivery ??= this.#deliver()).then(() => this.whenDelivered(work));
  }

  retryLater(backendKeys: Iterable<string>): void {
    const { cacheToken } = this.storage.keyspace;
    for (const key of backendKeys) this.#pending.add(key);
    // Nothing is ever dropped: too many invalidations become one that covers them all.
    if (this.#pending.size > MAX_PENDING || this.#pending.has(cacheToken)) this.#pending = new Set([cacheToken]);
    this.storage.monitor.stats.pendingInvalidations = this.#pending.size;
    if (!this.#closed) this.#cancelRetry ??= this.storage.clock.setTimer(() => void this.#retry(), this.#retryDelay);
  }

  /** Makes a last attempt. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#cancelRetry?.();
    await this.#retry();
  }

  async #retry(): Promise<void> {
    this.#cancelRetry = undefined;
    this.#retryDelay = Math.min(this.#retryDelay * 2, SLOWEST_RETRY_MS);
    await attempt(() => this.whenDelivered(() => undefined), this.storage.monitor.error);
  }

  #deliver(): Promise<void> {
    const batch = [...this.#pending];
    this.#pending.clear();
    return (async () => this.#send(batch))().then(
      () => {
        this.#delivery = undefined;
        this.#retryDelay = FIRST_RETRY_MS;
        this.storage.monitor.stats.pendingInvalidations = this.#pending.size;
        this.onDelivered();
      },
      (error: unknown) => {
        this.#delivery = undefined;
        this.retryLater(batch);
        throw error;
      },
    );
  }

  /** The tokens that loaders may hold for entries that have just been written or deleted, in the order to delete them. */
  tokensOfKeys(entryKeys: readonly string[]): [keyTokens: string[], writeToken: string[]] {
    const { keyspace } = this.storage;
    return [entryKeys.map((key) => keyspace.keyToken(key)), [keyspace.writeToken]];
  }

  /** Deletes each group only after the one before it is gone. */
  deleteInOrder(groups: readonly (readonly string[])[]): MaybePromise<void> {
    const { backend } = this.storage;
    if (backend.deletesInOrder) return backend.deleteMany(([] as string[]).concat(...groups));
    const [first, ...rest] = groups.filter((group) => group.length > 0);
    return first && chain(backend.deleteMany(first), () => this.deleteInOrder(rest));
  }

  #send(backendKeys: readonly string[]): MaybePromise<void> {
    const { keyspace } = this.storage;
    const flushesTags = backendKeys.some((key) => keyspace.isTagToken(key));
    const entryKeys = backendKeys.filter((key) => !keyspace.isToken(key));
    // A late tag is checked against the flush token after its own token is read, so the flush token must go first.
    // A loader reads a key after it took the key's token, so that token must go after the entry.
    const after = flushesTags || entryKeys.length > 0 ? this.tokensOfKeys(entryKeys) : [];
    return this.deleteInOrder([flushesTags ? [keyspace.flushToken] : [], backendKeys, ...after]);
  }
}
