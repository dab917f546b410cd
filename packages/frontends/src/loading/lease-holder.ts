import { attempt, chain, together } from '@unstale/core';
import type { BackendSwap, MaybePromise } from '@unstale/core';
import { inheritOrder } from '../dependencies/dependency-check.js';
import type { Load } from '../dependencies/load.js';
import { lifetimeUntil, missTokenUntil, randomId } from '../records/records.js';
import type { Entry, KeyRecord, Lease, Token } from '../records/records.js';
import type { ReadResult } from '../storage/reader.js';
import type { Storage, Stored } from '../storage/storage.js';
import type { TokenTable } from '../storage/token-table.js';
import type { OwnTokens } from './own-tokens.js';

/** How long others wait for a loader whose process has gone silent. */
export const LEASE_MS = 5000;
const RENEWAL_MS = 1000;
/** The record outlasts the lease, so a loader that blocked the event loop can still store if nobody took over. */
const RECORD_MS = 60_000;

interface LeasedKey {
  stored: Stored | undefined;
  /** The expired entry that stays readable during the load. */
  readonly entry: Entry | undefined;
  /** Stays until a value is stored, so a load that stores nothing invalidates nothing. */
  readonly missToken: Token | undefined;
  readonly newerThan: readonly number[] | undefined;
}

/**
 * One loader's lease on its keys. It is taken, renewed and ended by compare-and-set, so a `set`, a `remove` or a
 * takeover in between wins.
 */
export class LeaseHolder {
  readonly id = randomId();
  /** Set once it is known that the value is out of date, although the lease still looks valid. */
  invalidated = false;
  readonly #leased = new Map<string, LeasedKey>();
  /** The last write of the lease, which the next one must follow. It never fails. */
  #writing: MaybePromise<unknown> = undefined;
  #ending: MaybePromise<void> = undefined;
  #checking: Promise<void> | undefined;
  #nextCheck: Promise<void> | undefined;
  #cancelRenewal: (() => void) | undefined;
  #ended = false;
  #missesNeededUntil = 0;

  constructor(
    private readonly storage: Storage,
    readonly ownTokens: OwnTokens,
    private readonly load: Load,
    private readonly owner: number,
  ) {}

  get ended(): boolean {
    return this.#ended;
  }

  /** Returns the keys that it got a lease on. */
  take(reads: ReadonlyMap<string, ReadResult>): MaybePromise<string[]> {
    const now = this.storage.clock.now();
    let seen: TokenTable | undefined;
    for (const [key, { stored, entry, missToken, newerThan, tokens }] of reads) {
      this.#leased.set(key, {
        stored,
        entry: entry && entry.keepUntil > now ? entry : undefined,
        missToken,
        newerThan,
      });
      seen = tokens;
    }
    const lease = () => chain(this.ownTokens.take(seen), () => this.#writeLease());
    const won = chain(
      together(lease, () => this.ownTokens.takeEarly(reads)),
      () => {
        this.#scheduleRenewal();
        return [...this.#leased.keys()];
      },
    );
    if (won instanceof Promise) this.#writing = Promise.allSettled([won]);
    return won;
  }

  /**
   * Leaves a miss token on each key that gets no value, for a loader that waits for this one. That loader could not add
   * the token afterwards if callers keep the key busy, since each of their loads takes a new lease.
   */
  keepMissesUntil(until: number): void {
    this.#missesNeededUntil = Math.max(this.#missesNeededUntil, until);
  }

  /**
   * Sets `invalidated` if an added tag or a dependency has changed, which the stored lease cannot show. Callers that ask
   * during a check share the next one.
   */
  check(): MaybePromise<void> {
    if (this.#checking) return (this.#nextCheck ??= this.#checking.then(() => this.check()));
    this.#nextCheck = undefined;
    const checking = this.#checkNow();
    if (checking instanceof Promise) return (this.#checking = checking.then(() => (this.#checking = undefined)));
  }

  #checkNow(): MaybePromise<void> {
    const { load, ownTokens } = this;
    if (this.#ended || !load.hasUnleasedDependencies) return;
    const both = () =>
      together(
        () => ownTokens.checkAddedTags(),
        () => load.reads.check(load.tokensNeededUntil),
      );
    const note = ([unflushed]: [boolean, void]) => {
      if (!unflushed) load.reads.refuse('invalidated');
      if (load.reads.refusal !== 'invalidated') return;
      this.invalidated = true;
      load.rememberLateTags();
    };
    return attempt(() => chain(both(), note), this.storage.monitor.error);
  }

  /**
   * Replaces the lease by the entries, where there are any, and calls `onStored` for each that was written. Only the
   * first call counts. It never fails.
   */
  end(entries?: ReadonlyMap<string, Entry>, onStored?: (key: string) => void): MaybePromise<void> {
    if (this.#ended) return this.#ending;
    this.#ended = true;
    this.#cancelRenewal?.();
    const recordFor = (key: string, { entry, missToken, newerThan }: LeasedKey): KeyRecord => {
      let loaded = entries?.get(key);
      if (!loaded) return { entry, lease: undefined, missToken: this.#missTokenFor(entry, missToken) };
      if (newerThan && loaded.dependencies?.newerThan.length) {
        loaded = { ...loaded, dependencies: inheritOrder(loaded.dependencies, newerThan) };
      }
      return { entry: loaded, lease: undefined, missToken: undefined };
    };
    const finish = () =>
      chain(this.#swap(recordFor), () => {
        for (const key of this.#leased.keys()) if (entries?.has(key)) onStored?.(key);
      });
    const fail = (error: unknown) => {
      this.load.reads.refuse('unavailable');
      this.storage.monitor.error(error);
    };
    return (this.#ending = attempt(() => chain(this.#writing, finish), fail));
  }

  #missTokenFor(entry: Entry | undefined, known: Token | undefined): Token | undefined {
    const [now, until] = [this.storage.clock.now(), this.#missesNeededUntil];
    if (until <= (known?.expiresAt ?? now) || (entry && entry.freshUntil > now)) return known;
    return missTokenUntil(until, now, known);
  }

  #scheduleRenewal(): void {
    if (this.#ended || this.#leased.size === 0) return;
    const { clock, monitor } = this.storage;
    const renew = () => chain(this.ownTokens.extend(), () => this.#writeLease());
    const next = () => (this.invalidated ? this.end() : this.#scheduleRenewal());
    this.#cancelRenewal = clock.setTimer(() => {
      this.#writing = attempt(renew, monitor.error);
      void chain(
        together(
          () => this.#writing,
          () => this.check(),
        ),
        next,
      );
    }, RENEWAL_MS);
  }

  #writeLease(): MaybePromise<void> {
    const { clock } = this.storage;
    const waiting = clock.monotonic() - this.load.waitedAt < RENEWAL_MS;
    const { versions } = this.ownTokens;
    const lease: Lease = { owner: this.owner, id: this.id, until: clock.now() + LEASE_MS, versions, waiting };
    return this.#swap((_key, { entry, missToken }) => ({ entry, lease, missToken }));
  }

  /** Replaces the record of each leased key, and drops the keys that someone else has changed. */
  #swap(recordFor: (key: string, leased: LeasedKey) => KeyRecord): MaybePromise<void> {
    if (this.#leased.size === 0) return;
    const { backend, format, keyspace, clock } = this.storage;
    const now = clock.now();
    const leased = [...this.#leased];
    const swaps = leased.map(([key, state]): BackendSwap<Stored> => {
      const record = recordFor(key, state);
      const { entry, lease, missToken } = record;
      const backendKey = keyspace.entry(key);
      const until = Math.max(entry?.keepUntil ?? 0, missToken?.expiresAt ?? 0, lease ? now + RECORD_MS : 0);
      const value = until > now ? format.encodeRecord(backendKey, record) : undefined;
      return { key: backendKey, expected: state.stored, value, lifetime: lifetimeUntil(until, now) };
    });
    return chain(backend.compareAndSetMany(swaps), (done) =>
      leased.forEach(([key, state], index) => {
        if (done[index]) state.stored = swaps[index]!.value;
        else this.#leased.delete(key);
      }),
    );
  }
}
