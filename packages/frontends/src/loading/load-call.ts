import { UnstaleError, type BatchLoader } from '@unstale/core';
import type { Lookup } from '../lookup.js';
import type { Policy } from '../policy.js';
import type { Entry, Lease } from '../records/records.js';
import { UNAVAILABLE, type ReadResult } from '../storage/reader.js';
import type { Storage } from '../storage/storage.js';
import type { Payload } from '../values/payload.js';
import { LEASE_MS } from './lease-holder.js';
import { setDeadline } from './deadline.js';
import type { Flight } from './flight.js';
import { timeoutError, type Flights } from './flights.js';

const FIRST_POLL_MS = 4;
const SLOWEST_POLL_MS = 100;
/** After this many refused leases the loader runs without one, so that the caller still gets a value. */
const MAX_LEASE_ATTEMPTS = 20;

export interface LoadContext {
  readonly storage: Storage;
  readonly lookup: Lookup;
  readonly flights: Flights;
}

/** One call of `getOrSet` or `getOrSetMany`, from its first miss until each key has a value. */
export class LoadCall {
  readonly #values = new Map<string, unknown>();
  #ownFlight: Flight | undefined;
  #awaited: readonly Flight[] = [];
  #leaseAttempts = 0;
  #timedOut = false;
  #pollDelay = FIRST_POLL_MS;
  #leasesSeen: Map<string, { readonly until: number; readonly since: number }> | undefined;

  /** `sequence` was taken before the call's first read. */
  constructor(
    private readonly context: LoadContext,
    private readonly loader: BatchLoader<unknown>,
    private readonly policy: Policy,
    private readonly sequence: number,
  ) {}

  async run(misses: ReadonlyMap<string, ReadResult>): Promise<ReadonlyMap<string, unknown>> {
    const open = this.#serveWhileRevalidating(misses);
    try {
      if (open.size > 0) await this.#withinTimeout(this.#resolve(open));
    } catch (error) {
      if (!(await this.#serveAfterError([...open.keys()], error))) throw error;
    }
    return this.#values;
  }

  #serveWhileRevalidating(misses: ReadonlyMap<string, ReadResult>): Map<string, ReadResult> {
    const { flights, storage } = this.context;
    const open = new Map<string, ReadResult>();
    const refresh = new Map<string, ReadResult>();
    for (const [key, read] of misses) {
      const value = this.#within(read.entry, this.policy.staleWhileRevalidate);
      if (value === undefined) {
        storage.monitor.miss(key);
        open.set(key, read);
        continue;
      }
      storage.monitor.stale(key, 'revalidating');
      this.#values.set(key, value);
      if (!flights.joinable(key, read, this.sequence) && !this.#mustWait(key, read.lease)) refresh.set(key, read);
    }
    if (refresh.size > 0) flights.refresh(refresh, this.loader, this.policy);
    return open;
  }

  async #resolve(reads: ReadonlyMap<string, ReadResult>): Promise<void> {
    const { lookup, flights } = this.context;
    while (reads.size > 0 && !this.#timedOut) {
      const shared = this.#assignFlights(reads);
      this.#awaited = [...shared.keys()];
      if (shared.size > 0) {
        await Promise.all([...shared].map(([flight, keys]) => this.#share(flight, keys)));
      } else {
        await flights.pause(this.#pollDelay);
        this.#pollDelay = Math.min(this.#pollDelay * 1.5, SLOWEST_POLL_MS);
      }
      const open = this.#unanswered(reads.keys());
      if (open.length === 0) return;
      reads = await lookup.readInto(this.#values, open, this.policy.tagSet);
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
      else if (!this.#mustWait(key, read.lease))
        mine.set(key, this.#leaseAttempts < MAX_LEASE_ATTEMPTS ? read : UNAVAILABLE);
    }
    if (mine.size === 0) return assigned;
    // Loading our own keys never waits for anyone else's, so overlapping batches cannot deadlock.
    this.#ownFlight = flights.start(mine, this.loader, this.policy);
    this.#leaseAttempts++;
    return assigned.set(this.#ownFlight, [...mine.keys()]);
  }

  async #share(flight: Flight, keys: readonly string[]): Promise<void> {
    try {
      const joinedLate = flight.startSequence < this.sequence;
      if (joinedLate && flight.addsTags) {
        await flight.holder?.checkAddedTags();
        if (flight.holder?.invalidated) return;
      }
      const loaded = await flight.result;
      // The lease could not show whether a tag that the loader added was flushed before this call. A new read does.
      if (joinedLate && flight.addsTags) return;
      for (const key of keys) if (loaded.has(key)) this.#values.set(key, readLoaded(loaded.get(key)));
    } catch (error) {
      // If another caller's shorter timeout, or closing, aborted the flight, this call loads again.
      const timedOut = error instanceof UnstaleError && error.code === 'LOAD_TIMEOUT';
      if (!flight.aborted || (timedOut && flight.policy.timeout >= this.policy.timeout)) throw error;
    }
  }

  /** Whether another process is loading the key. If its clock runs ahead, its lease still ends once renewals stop. */
  #mustWait(key: string, lease: Lease | undefined): boolean {
    const { clock } = this.context.storage;
    if (!lease || !this.context.flights.isOtherProcess(lease) || lease.until <= clock.now()) return false;
    const seen = (this.#leasesSeen ??= new Map<string, never>()).get(key);
    if (seen?.until === lease.until) return clock.monotonic() - seen.since < LEASE_MS;
    this.#leasesSeen.set(key, { until: lease.until, since: clock.monotonic() });
    return true;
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
        reject(error);
      });
      work.then(resolve, reject).finally(cancel);
    });
  }

  /** Reads again, because the old values may have been invalidated during the load. */
  async #serveAfterError(keys: readonly string[], error: unknown): Promise<boolean> {
    if (this.policy.staleIfError === 0) return false;
    const { lookup, storage } = this.context;
    const reads = await lookup.readInto(this.#values, this.#unanswered(keys), this.policy.tagSet);
    for (const [key, { entry }] of reads) {
      const value = this.#within(entry, this.policy.staleIfError);
      if (value === undefined) return false;
      this.#values.set(key, value);
    }
    for (const key of reads.keys()) storage.monitor.stale(key, 'error');
    storage.monitor.error(error);
    return true;
  }

  #within(entry: Entry | undefined, grace: number): unknown {
    if (!entry || grace === 0) return undefined;
    const until = Math.min(entry.freshUntil + grace, entry.keepUntil);
    return this.context.storage.clock.now() < until ? this.context.lookup.valueOf(entry) : undefined;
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
