import { chain, type Cache, type MaybePromise, type RunningLoad, type TrackedTransaction } from '@unstale/core';
import type { Policy } from '../policy.js';
import type { Entry } from '../records/records.js';
import { MAX_EXACT_TAGS } from '../records/tag-sets.js';
import type { TokenTable } from '../storage/token-table.js';
import { earlyKeys, wereNotFlushed, type LateTagHints, type LateTags } from './early-tokens.js';
import { ReadSet } from './read-set.js';
import { sourceAmong, type TokenSource } from './token-source.js';

/** Tokens are taken for this much longer than the value will be kept, so that they outlast the load itself. */
const TOKEN_MARGIN_MS = 60_000;

interface Transaction extends TrackedTransaction {
  /** Taken before BEGIN; absent if the database's caches were not the origin's, or did not answer. */
  readonly early?: { readonly source: TokenSource; readonly tokens: TokenTable };
}

/** One run of a loader, as the caches and databases that it reads see it. */
export class Load implements RunningLoad {
  ended = false;
  readonly reads: ReadSet;
  /** From `addTags`, without those that the call gave. */
  addedTags: Set<string> | undefined;
  /** The value's own tags and expiry, once the loader has ended. */
  own: Pick<Entry, 'versions' | 'freshUntil'> | undefined;
  /** The loads that are waiting for this one's value. A load appears once for each of its calls. */
  readonly waiters: Load[] = [];
  /** Its tracked calls that found a key missing and are still waiting for the value. */
  unansweredCalls = 0;
  /** When this load, or one that it waits for, last waited for another process. */
  waitedAt = -Infinity;
  #lateTags: LateTags | undefined;
  #transactions: Set<TrackedTransaction> | undefined;

  /** `setLifetime` replaces the `policy`, and `keys` shrinks to those that the loader is given. */
  constructor(
    readonly source: TokenSource,
    public keys: ReadonlySet<string>,
    public policy: Policy,
    readonly hints: LateTagHints,
  ) {
    this.reads = new ReadSet(source.directory, source.directory.sequence);
  }

  /** Until when the tokens that it takes now must last. */
  get tokensNeededUntil(): number {
    return this.source.storage.clock.now() + this.policy.retention + TOKEN_MARGIN_MS;
  }

  /** Whether the value depends on more than the lease shows. */
  get hasUnleasedDependencies(): boolean {
    return this.addedTags !== undefined || !this.reads.isEmpty;
  }

  /** Whether it used a transaction that began outside it, is still open, or rolled anything back. */
  get isUncommitted(): boolean {
    return this.#transactions !== undefined && this.unsettledTransactions().length > 0;
  }

  addTags(tags: readonly string[]): void {
    const added = (this.addedTags ??= new Set());
    // Past the limit, it no longer matters which tags they are.
    for (const tag of tags) if (added.size > MAX_EXACT_TAGS || added.add(tag).size > MAX_EXACT_TAGS) return;
    this.#addLateTags(this.source.name, tags);
  }

  rememberLateTags(): void {
    if (this.#lateTags) this.hints.remember(this.keys, this.#lateTags);
  }

  /** For a load whose value, or error, this one has received. */
  inherit(part: Load, tracked: boolean): void {
    for (const transaction of part.unsettledTransactions()) this.useTransaction(transaction);
    if (!tracked) return;
    if (part.source.directory === this.source.directory) {
      this.reads.addAll(part.reads);
      if (part.own) this.reads.addEntry(part.source, part.own);
    } else if (part.reads.refusal === 'untrackable') {
      // Another manager's entries are no dependencies, but its loader may have queried this manager's database.
      this.preventStoring('untrackable');
    }
  }

  dependOnTags(
    caches: Iterable<Cache>,
    tags: readonly string[] | 'any',
    transaction?: Transaction,
  ): MaybePromise<void> {
    const all = [...caches];
    if (all.length === 0) return;
    const source = transaction?.early?.source ?? sourceAmong(all, this.source.directory);
    if (source?.directory !== this.source.directory) return this.reads.refuse('untrackable');
    if (source.disabled) return this.reads.refuse('disabled');
    const { keyspace } = source.storage;
    const wanted = tags === 'any' ? [keyspace.flushToken] : tags.map((tag) => keyspace.tag(tag));
    if (transaction) return this.#dependInTransaction(source, tags, wanted, transaction);
    const keys = [keyspace.cacheToken, ...wanted].filter((key) => !this.reads.has(source, key));
    if (keys.length === 0 || this.reads.refusal) return;
    return chain(source.acquire(keys, this.tokensNeededUntil), (tokens) => this.reads.addTokens(source, keys, tokens));
  }

  beginTransaction(caches: Iterable<Cache>): MaybePromise<Transaction> {
    const transaction = { origin: this, committed: false, rolledBack: false };
    const source = this.source.directory.tracksDependencies ? sourceAmong(caches, this.source.directory) : undefined;
    if (!source || source.disabled) return transaction;
    const keys = [source.storage.keyspace.cacheToken, ...earlyKeys(source, this.hints.tagsFor(this.keys, source.name))];
    return chain(source.acquire(keys, this.tokensNeededUntil), (tokens) =>
      tokens ? { ...transaction, early: { source, tokens } } : transaction,
    );
  }

  useTransaction(transaction: TrackedTransaction): void {
    (this.#transactions ??= new Set()).add(transaction);
  }

  preventStoring(reason: 'untrackable'): void {
    this.reads.refuse(reason);
  }

  #dependInTransaction(
    source: TokenSource,
    tags: readonly string[] | 'any',
    keys: readonly string[],
    transaction: Transaction,
  ): MaybePromise<void> {
    this.useTransaction(transaction);
    const { early, origin } = transaction;
    // Without an origin, no loader can store what it shows, so it needs no tokens.
    if (!early) return origin && this.reads.refuse('unavailable');
    if (tags !== 'any') (origin as Load).#addLateTags(source.name, tags);
    this.reads.addTokens(source, [source.storage.keyspace.cacheToken], early.tokens);
    if (keys.every((key) => early.tokens.has(key))) return this.reads.addTokens(source, keys, early.tokens);
    return chain(source.acquire(keys, this.tokensNeededUntil), (tokens) => {
      this.reads.addTokens(source, keys, tokens);
      const checked = tokens && source.use(() => wereNotFlushed(source, keys, early.tokens, tokens));
      return chain(checked, (same) =>
        same ? undefined : this.reads.refuse(same === false ? 'invalidated' : 'unavailable'),
      );
    });
  }

  #addLateTags(cache: string, tags: readonly string[]): void {
    let known = (this.#lateTags ??= new Map<string, Set<string>>()).get(cache);
    if (!known) this.#lateTags.set(cache, (known = new Set()));
    for (const tag of tags) known.add(tag);
  }

  private unsettledTransactions(): TrackedTransaction[] {
    const isSettled = ({ origin, committed, rolledBack }: TrackedTransaction) =>
      origin === this && committed && !rolledBack;
    return [...(this.#transactions ?? [])].filter((transaction) => !isSettled(transaction));
  }
}
