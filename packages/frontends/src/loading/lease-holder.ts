import { attempt, chain, together, type BackendSwap, type MaybePromise } from '@unstale/core';
import type { Policy } from '../policy.js';
import { isCurrent, lifetimeUntil, randomId, versionsOf } from '../records/records.js';
import type { Entry, Lease, KeyRecord, TokenVersions } from '../records/records.js';
import type { ReadResult } from '../storage/reader.js';
import type { Storage, Stored } from '../storage/storage.js';
import { TokenTable } from '../storage/token-table.js';
import { needTokens, type Tokens } from '../storage/tokens.js';
import type { Payload } from '../values/payload.js';

/** How long others wait for a loader whose process has gone silent. */
export const LEASE_MS = 5000;
const RENEWAL_MS = 1000;
/** The record outlasts the lease, so a loader that blocked the event loop can still store if nobody took over. */
const RECORD_MS = 60_000;

interface LeasedKey {
  stored: Stored | undefined;
  /** The expired entry that stays readable during the load. */
  readonly entry: Entry | undefined;
}

/**
 * One loader's lease on its keys. It is taken, renewed and ended by compare-and-set, so a `set`, a `remove` or a
 * takeover in between wins. The tokens are read before the loader runs, so a flush in between wins too.
 */
export class LeaseHolder {
  readonly id = randomId();
  /** The tags that the loader has added so far. */
  readonly addedTags = new Set<string>();
  /** Set once it is known that nothing will be stored, although the lease still looks valid. */
  invalidated = false;
  readonly #leased = new Map<string, LeasedKey>();
  #versions!: TokenVersions;
  #flushTokenId: number | undefined;
  #tokensExpireAt = 0;
  /** The last write of the lease, which the next one must follow. It never fails. */
  #writing: MaybePromise<unknown> = undefined;
  #ending: MaybePromise<void> = undefined;
  #cancelRenewal: (() => void) | undefined;
  #ended = false;

  constructor(
    private readonly storage: Storage,
    private readonly tokens: Tokens,
    private readonly policy: Policy,
    private readonly owner: number,
  ) {}

  /** Returns the keys that it got a lease on. */
  take(reads: ReadonlyMap<string, ReadResult>): MaybePromise<string[]> {
    const { keyspace, clock } = this.storage;
    const { tagSet } = this.policy;
    const now = clock.now();
    const until = this.#tokensNeededUntil();
    let seen: TokenTable | undefined;
    for (const [key, { stored, entry, tokens }] of reads) {
      this.#leased.set(key, { stored, entry: entry && entry.keepUntil > now ? entry : undefined });
      seen = tokens;
    }
    const lease = () =>
      chain(this.tokens.acquire(needTokens(tagSet.tokenKeys, until), seen), (tokens) => {
        this.#versions = versionsOf(tagSet, tokens);
        this.#tokensExpireAt = tokens.firstExpiry(tagSet.tokenKeys);
        return this.#writeLease();
      });
    const watchFlushes = () => this.tokens.acquire(needTokens([keyspace.flushToken], until));
    const won = chain(together(lease, watchFlushes), ([, tokens]) => {
      this.#flushTokenId = tokens.idOf(keyspace.flushToken);
      this.#scheduleRenewal();
      return [...this.#leased.keys()];
    });
    if (won instanceof Promise) this.#writing = Promise.allSettled([won]);
    return won;
  }

  /** Sets `invalidated` if an added tag may have been flushed, which the stored lease cannot show. It never fails. */
  checkAddedTags(): MaybePromise<void> {
    if (this.addedTags.size === 0 || this.#ended) return;
    const note = (flushed: boolean) => void (this.invalidated ||= flushed);
    return attempt(() => chain(this.#anyTagFlushed(), note), this.storage.monitor.error);
  }

  /** Stores the payloads that were not invalidated during the load, and releases the other keys. It never fails. */
  end(payloads?: ReadonlyMap<string, Payload>): MaybePromise<void> {
    if (this.#ended) return this.#ending;
    const addedTags = [...this.addedTags];
    this.#ended = true;
    this.#cancelRenewal?.();
    const finish = () => {
      const now = this.storage.clock.now();
      const [freshUntil, keepUntil] = [now + this.policy.lifetime, now + this.policy.retention];
      return chain(payloads?.size ? this.#finalVersions(addedTags, keepUntil) : undefined, (versions) =>
        this.#swap((key, held) => {
          const payload = payloads?.get(key);
          return {
            entry: versions && payload ? { payload, versions, freshUntil, keepUntil } : held.entry,
            lease: undefined,
          };
        }),
      );
    };
    return (this.#ending = attempt(() => chain(this.#writing, finish), this.storage.monitor.error));
  }

  #finalVersions(addedTags: readonly string[], keepUntil: number): MaybePromise<TokenVersions | undefined> {
    const { tagSets } = this.storage;
    if (addedTags.length === 0 && this.#tokensExpireAt >= keepUntil) return this.#versions;
    const tagSet = tagSets.of([...this.policy.tagSet.tags, ...addedTags]);
    return chain(this.tokens.acquire(needTokens(tagSet.tokenKeys, keepUntil)), (tokens) => {
      if (!isCurrent(this.#versions, tokens)) return undefined;
      const versions = versionsOf(tagSet, tokens);
      if (addedTags.length === 0) return versions;
      // The added tags' tokens were read too late to show a flush during the load. The flush token shows any.
      return chain(this.#anyTagFlushed(), (flushed) => (flushed ? undefined : versions));
    });
  }

  #anyTagFlushed(): MaybePromise<boolean> {
    const { flushToken } = this.storage.keyspace;
    return chain(new TokenTable().fetch(this.storage, [flushToken]), (latest) => {
      const id = latest.idOf(flushToken);
      return id === undefined || id !== this.#flushTokenId;
    });
  }

  #tokensNeededUntil(): number {
    return this.storage.clock.now() + Math.max(this.policy.retention, 2 * RENEWAL_MS);
  }

  #scheduleRenewal(): void {
    if (this.#ended || this.#leased.size === 0) return;
    const { clock, keyspace, monitor } = this.storage;
    const renew = () => {
      const needs = needTokens([...this.policy.tagSet.tokenKeys, keyspace.flushToken], this.#tokensNeededUntil());
      return chain(this.tokens.acquire(needs), (tokens) => {
        this.invalidated ||= this.addedTags.size > 0 && tokens.idOf(keyspace.flushToken) !== this.#flushTokenId;
        return this.#writeLease();
      });
    };
    this.#cancelRenewal = clock.setTimer(() => {
      this.#writing = attempt(renew, monitor.error);
      void chain(this.#writing, () => (this.invalidated ? this.end() : this.#scheduleRenewal()));
    }, RENEWAL_MS);
  }

  #writeLease(): MaybePromise<void> {
    const until = this.storage.clock.now() + LEASE_MS;
    const lease: Lease = { owner: this.owner, id: this.id, until, versions: this.#versions };
    return this.#swap((_key, { entry }) => ({ entry, lease }));
  }

  /** Replaces the record of each leased key, and drops the keys that someone else has changed. */
  #swap(recordFor: (key: string, held: LeasedKey) => KeyRecord): MaybePromise<void> {
    if (this.#leased.size === 0) return;
    const { backend, format, keyspace, clock } = this.storage;
    const now = clock.now();
    const held = [...this.#leased];
    const swaps = held.map(([key, record]): BackendSwap<Stored> => {
      const keyRecord = recordFor(key, record);
      const backendKey = keyspace.entry(key);
      const until = Math.max(keyRecord.entry?.keepUntil ?? 0, keyRecord.lease ? now + RECORD_MS : 0);
      const value = until > now ? format.encodeRecord(backendKey, keyRecord) : undefined;
      return { key: backendKey, expected: record.stored, value, lifetime: lifetimeUntil(until, now) };
    });
    return chain(backend.compareAndSetMany(swaps), (done) =>
      held.forEach(([key, record], index) => {
        if (done[index]) record.stored = swaps[index]!.value;
        else this.#leased.delete(key);
      }),
    );
  }
}
