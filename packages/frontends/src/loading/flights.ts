import { sleep, UnstaleError, type BatchLoader } from '@unstale/core';
import { LateTagHints } from '../dependencies/early-tokens.js';
import { Load } from '../dependencies/load.js';
import type { TokenSource } from '../dependencies/token-source.js';
import type { Policy } from '../policy.js';
import { randomId, type Lease } from '../records/records.js';
import type { ReadResult } from '../storage/reader.js';
import type { Tokens } from '../storage/tokens.js';
import { Backoff } from './backoff.js';
import { Flight, type FlightContext } from './flight.js';
import { LeaseHolder } from './lease-holder.js';
import { OwnTokens } from './own-tokens.js';

/** The loaders that one cache is running in this process. */
export class Flights {
  readonly backoff: Backoff;
  readonly #hints = new LateTagHints();
  readonly #owner = randomId();
  readonly #latest = new Map<string, Flight>();
  readonly #byLease = new Map<number, Flight>();
  readonly #background = new Set<Flight>();
  readonly #pauses = new Map<number, Promise<void>>();
  #closed = false;

  constructor(
    private readonly context: FlightContext,
    private readonly source: TokenSource,
    private readonly tokens: Tokens,
    private readonly onEnded: (keyCount: number) => void,
  ) {
    this.backoff = new Backoff(context.storage.clock);
  }

  /**
   * A flight whose result is fresh enough for the call that began at `sequence`. Either its loader starts after the
   * call did, or the call has just read its lease and found the lease's tokens unchanged.
   */
  joinable(key: string, { lease }: ReadResult, sequence: number): Flight | undefined {
    const latest = this.#latest.get(key);
    if (latest && !latest.aborted && latest.startSequence > sequence) return latest;
    const leased = lease && this.#byLease.get(lease.id);
    return leased?.aborted || leased?.holder!.invalidated ? undefined : leased;
  }

  /** Only another process's lease is worth waiting for: our own, with no flight running, is a leftover. */
  isOtherProcess(lease: Lease): boolean {
    return lease.owner !== this.#owner;
  }

  /** Waits at most `delay`. Callers that wait for other processes wake together, so their reads go in one request. */
  pause(delay: number): Promise<void> {
    let pause = this.#pauses.get(delay);
    if (!pause) {
      pause = sleep(this.context.storage.clock, delay).then(() => void this.#pauses.delete(delay));
      this.#pauses.set(delay, pause);
    }
    return pause;
  }

  start(reads: ReadonlyMap<string, ReadResult>, loader: BatchLoader<unknown>, policy: Policy): Flight {
    const available = !this.#closed && [...reads.values()].every(({ tokens }) => tokens);
    const { storage } = this.context;
    const load = new Load(this.source, new Set(reads.keys()), policy, this.#hints);
    const holder = available
      ? new LeaseHolder(storage, new OwnTokens(storage, this.tokens, load), load, this.#owner)
      : undefined;
    const flight = new Flight(this.context, load, holder);
    for (const key of reads.keys()) this.#latest.set(key, flight);
    if (holder) this.#byLease.set(holder.id, flight);
    const onEnd = () => {
      for (const key of reads.keys()) if (this.#latest.get(key) === flight) this.#latest.delete(key);
      if (holder) this.#byLease.delete(holder.id);
      this.onEnded(reads.size);
    };
    const onFailure = () => {
      onEnd();
      for (const [key, { entry }] of reads) if (entry && load.keys.has(key)) this.backoff.recordFailure(key, entry);
    };
    flight.result.then(onEnd, onFailure);
    flight.start(reads, loader);
    return flight;
  }

  /** Nobody waits for a refresh, so its failure is an event. */
  refresh(reads: ReadonlyMap<string, ReadResult>, loader: BatchLoader<unknown>, policy: Policy): void {
    if (this.#closed) return;
    const { clock, monitor } = this.context.storage;
    const flight = this.start(reads, loader, policy);
    const expire = () => flight.abort(timeoutError(policy));
    const cancel = policy.timeout === Infinity ? undefined : clock.setTimer(expire, policy.timeout);
    this.#background.add(flight);
    void flight.result.catch(monitor.error).finally(() => {
      cancel?.();
      this.#background.delete(flight);
    });
  }

  /** Gives up every lease. Loaders that callers wait for run on, and their values are not stored. */
  async close(): Promise<void> {
    this.#closed = true;
    const released = [...this.#byLease.values()].map(async ({ holder }) => holder!.end());
    const reason = new UnstaleError('CLOSED', 'The cache manager was closed during a background refresh.');
    for (const flight of this.#background) flight.abort(reason);
    await Promise.all(released);
  }
}

export function timeoutError({ timeout }: Policy): UnstaleError {
  return new UnstaleError(
    'LOAD_TIMEOUT',
    `No value was loaded within the timeout of ${timeout / 1000} s. Raise "timeout", or set "staleIfError".`,
  );
}
