import { UnstaleError, type BatchLoader } from '@unstale/core';
import type { Load } from '../dependencies/load.js';
import type { TokenSource } from '../dependencies/token-source.js';
import type { TrackedReads } from '../dependencies/tracked-reads.js';
import type { Lookup } from '../lookup.js';
import type { Policy } from '../policy.js';
import type { Entry, Lease } from '../records/records.js';
import { UNAVAILABLE, type ReadResult } from '../storage/reader.js';
import type { Storage } from '../storage/storage.js';
import type { Payload } from '../values/payload.js';
import { checkForCycle, noteWaitForOtherProcess } from './cycles.js';
import { setDeadline } from './deadline.js';
import type { Flight } from './flight.js';
import { timeoutError, type Flights } from './flights.js';
import { LeaseWaits } from './lease-waits.js';

const FIRST_POLL_MS = 4;
const SLOWEST_POLL_MS = 100;
/** After this many refused leases the loader runs without one, so that the caller still gets a value. */
const MAX_LEASE_ATTEMPTS = 20;

export interface LoadContext {
  readonly storage: Storage;
  readonly source: TokenSource;
  readonly lookup: Lookup;
  readonly flights: Flights;
}

/** The loader that made a call. */
export interface Caller {
  readonly load: Load;
  readonly tracked: boolean;
  /** Present if the call's reads are dependencies of that loader. */
  readonly reads: TrackedReads | undefined;
}

/** One call of `getOrSet` or `getOrSetMany`, from its first miss until each key has a value. */
export class LoadCall {
  readonly #values = new Map<string, unknown>();
  /** The keys whose value came from a load that did not store it. */
  #unstored: Set<string> | undefined;
  #ownFlight: Flight | undefined;
  #awaited: readonly Flight[] = [];
  #leaseAttempts = 0;
  #timedOut = false;
  #pollDelay = FIRST_POLL_MS;
  #leaseWaits: LeaseWaits | undefined;

  /** `sequence` was taken before the call's first read, and after the caller's tokens. */
  constructor(
    private readonly context: LoadContext,
    private readonly loader: BatchLoader<unknown>,
    private readonly policy: Policy,
    private readonly sequence: number,
    private readonly caller: Caller | undefined,
  ) {}

  async run(misses: ReadonlyMap<string, ReadResult>): Promise<ReadonlyMap<string, unknown>> {
    const open = this.#serveStale(misses);
    const waiter = open.size > 0 && this.caller?.reads ? this.caller.load : undefined;
    if (waiter) waiter.unansweredCalls++;
    try {
      if (open.size > 0) await this.#withinTimeout(this.#resolve(open));
    } catch (error) {
      if (!(await this.#serveAfterError([...open.keys()], error))) throw error;
    } finally {
      // The calling loader may catch the error, and then its value too depends on the keys being missing.
      const missing = this.caller?.reads && [...this.#unanswered(open.keys()), ...(this.#unstored ?? [])];
      if (missing?.length) await this.caller!.reads!.missed(missing);
      if (waiter) waiter.unansweredCalls--;
    }
    return this.#values;
  }

  /** Answers with the expired values that need no waiting, and returns the other keys. */
  #serveStale(misses: ReadonlyMap<string, ReadResult>): Map<string, ReadResult> {
    const { flights, storage } = this.context;
    const open = new Map<string, ReadResult>();
    const refresh = new Map<string, ReadResult>();
    for (const [key, read] of misses) {
      const isBackingOff = flights.backoff.isWaiting(key, read.entry);
      if (this.#answerWithin(key, read.entry, this.policy.staleWhileRevalidate)) {
        storage.monitor.stale(key, 'revalidating');
        if (isBackingOff || flights.joinable(key, read, this.sequence) || this.#mustWait(key, read.lease)) continue;
        refresh.set(key, read);
      } else if (isBackingOff && this.#answerWithin(key, read.entry, this.policy.staleIfError)) {
        storage.monitor.stale(key, 'error');
      } else {
        storage.monitor.miss(key);
        open.set(key, read);
      }
    }
    if (refresh.size > 0) flights.refresh(refresh, this.loader, this.policy);
    return open;
  }

  async #resolve(reads: ReadonlyMap<string, ReadResult>): Promise<void> {
    const { lookup, flights, source } = this.context;
    const { caller } = this;
    while (reads.size > 0 && !this.#timedOut) {
      if (caller && !caller.load.ended) checkForCycle(caller.load, source, [...reads.keys()]);
      const shared = this.#assignFlights(reads);
      this.#awaited = [...shared.keys()];
      if (shared.size > 0) {
        await Promise.all([...shared].map(([flight, keys]) => this.#share(flight, keys)));
      } else {
        if (caller) noteWaitForOtherProcess(caller.load);
        await flights.pause(this.#pollDelay);
        this.#pollDelay = Math.min(this.#pollDelay * 1.5, SLOWEST_POLL_MS);
      }
      const open = this.#unanswered(reads.keys());
      if (open.length === 0) return;
      reads = await lookup.readInto(this.#values, open, this.policy.tagSet, caller?.reads);
    }
  }

  /** The flight that will load each key, leaving out those that another process is loading. */
  #assignFlights(reads: ReadonlyMap<string, ReadResult>): Map<Flight, string[]> {
    const { flights } = this.context;
    const mine = new Map<string, ReadResult>();
    const assigned = new Map<Flight, string[]>();
    for (const [key, read] of reads) {
      const flight = flights.joinable(key, read, this.sequence);
      if (flight) (assigned.get(flight) ?? assigned.set(flight, []).get(flight)!).push(key);
      else if (!this.#mustWait(key, read.lease)) {
        mine.set(key, this.#leaseAttempts < MAX_LEASE_ATTEMPTS ? read : UNAVAILABLE);
      }
    }
    if (mine.size === 0) return assigned;
    // Loading our own keys never waits for anyone else's, so overlapping batches cannot deadlock.
    this.#ownFlight = flights.start(mine, this.loader, this.policy);
    this.#leaseAttempts++;
    return assigned.set(this.#ownFlight, [...mine.keys()]);
  }

  /** Takes the keys' values from the flight, unless they may not be given to this call. Those are then read again. */
  async #share(flight: Flight, keys: readonly string[]): Promise<void> {
    const { load } = flight;
    const { caller } = this;
    const isOwn = flight === this.#ownFlight;
    const joinedLate = flight.startSequence < this.sequence;
    if (caller) load.waiters.push(caller.load);
    if (caller?.reads && !this.policy.tagsOnly) flight.holder?.keepMissesUntil(caller.load.tokensNeededUntil);
    try {
      if (joinedLate && load.hasUnleasedDependencies) {
        await flight.holder?.check();
        if (flight.holder?.invalidated) return;
      }
      const loaded = await flight.result;
      // The lease could not show whether an added tag or a dependency was invalidated before this call. A read does.
      if ((joinedLate && load.hasUnleasedDependencies) || (!isOwn && load.isUncommitted)) return;
      const answered = keys.filter((key) => loaded.has(key));
      if (answered.length > 0) caller?.load.inherit(load, caller.tracked);
      for (const key of answered) {
        this.#values.set(key, readLoaded(loaded.get(key)));
        if (flight.notStored!.has(key)) (this.#unstored ??= new Set()).add(key);
      }
    } catch (error) {
      // If another caller's shorter timeout, or closing, aborted the flight, this call loads again.
      const timedOut = error instanceof UnstaleError && error.code === 'LOAD_TIMEOUT';
      if (flight.aborted && !(timedOut && load.policy.timeout >= this.policy.timeout)) return;
      if (!isOwn && load.isUncommitted) return;
      // An error such as "not found" comes from what the loader read, which may have changed before this call began.
      const { refusal } = load.reads;
      if (joinedLate && refusal && refusal !== 'aborted') return;
      caller?.load.inherit(load, caller.tracked);
      if (joinedLate && load.hasUnleasedDependencies && caller?.reads) caller.load.reads.refuse('invalidated');
      throw error;
    } finally {
      if (caller) load.waiters.splice(load.waiters.lastIndexOf(caller.load), 1);
    }
  }

  /** Whether another process is loading the key. */
  #mustWait(key: string, lease: Lease | undefined): boolean {
    const { flights, storage } = this.context;
    if (!lease || !flights.isOtherProcess(lease)) return false;
    return (this.#leaseWaits ??= new LeaseWaits(storage.clock, this.caller !== undefined)).mustWait(key, lease);
  }

  #withinTimeout(work: Promise<void>): Promise<void> {
    const { timeout } = this.policy;
    if (timeout === Infinity) return work;
    // A slow backend must not make a quick loader time out, so waiting for it does not count.
    const backendWaitMs = () => this.#awaited.reduce((most, { backendTime }) => Math.max(most, backendTime), 0);
    return new Promise((resolve, reject) => {
      const cancel = setDeadline(this.context.storage.clock, timeout, backendWaitMs, () => {
        const error = timeoutError(this.policy);
        this.#timedOut = true;
        this.#ownFlight?.abort(error);
        if (this.caller?.reads) this.caller.load.reads.refuse('aborted');
        reject(error);
      });
      work.then(resolve, reject).finally(cancel);
    });
  }

  /** Reads again, because the old values may have been invalidated during the load. */
  async #serveAfterError(keys: readonly string[], error: unknown): Promise<boolean> {
    if (this.policy.staleIfError === 0) return false;
    const { lookup, storage } = this.context;
    const reads = await lookup.readInto(this.#values, this.#unanswered(keys), this.policy.tagSet, this.caller?.reads);
    for (const [key, { entry }] of reads) if (!this.#answerWithin(key, entry, this.policy.staleIfError)) return false;
    for (const key of reads.keys()) storage.monitor.stale(key, 'error');
    storage.monitor.error(error);
    return true;
  }

  /** Answers with the entry, if it expired less than `period` ago. */
  #answerWithin(key: string, entry: Entry | undefined, period: number): boolean {
    if (!entry || period === 0) return false;
    const until = Math.min(entry.freshUntil + period, entry.keepUntil);
    const value = this.context.storage.clock.now() < until ? this.context.lookup.valueOf(entry) : undefined;
    if (value === undefined) return false;
    this.#values.set(key, value);
    this.caller?.reads?.hit(key, entry);
    return true;
  }

  #unanswered(keys: Iterable<string>): string[] {
    return [...keys].filter((key) => !this.#values.has(key));
  }
}

/** V8 can write more levels of nesting than it can read back. */
function readLoaded(payload: Payload | undefined): unknown {
  const value = payload?.read();
  if (value !== undefined || !payload) return value;
  throw new UnstaleError('INVALID_VALUE', 'The loaded value is nested too deeply to be copied. Flatten it.');
}
