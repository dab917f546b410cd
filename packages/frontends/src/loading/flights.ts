import { sleep, UnstaleError, type BatchLoader } from '@unstale/core';
import type { Policy } from '../policy.js';
import { randomId, type Lease } from '../records/records.js';
import type { Reading } from '../storage/reader.js';
import type { Tokens } from '../storage/tokens.js';
import { Claim } from './claim.js';
import { Flight, type FlightContext } from './flight.js';

/** The loaders that one cache is running in this process. */
export class Flights {
  readonly #owner = randomId();
  readonly #latest = new Map<string, Flight>();
  readonly #byLease = new Map<number, Flight>();
  readonly #background = new Set<Flight>();
  readonly #pauses = new Map<number, Promise<void>>();
  #closed = false;

  constructor(
    private readonly context: FlightContext,
    private readonly tokens: Tokens,
    private readonly onLanded: (keyCount: number) => void,
  ) {}

  /**
   * A flight that a call begun at `moment` may share. Either its loader starts after the call did, or the lease that
   * the call has just read, valid tokens and all, is that flight's.
   */
  joinable(key: string, { lease }: Reading, moment: number): Flight | undefined {
    const latest = this.#latest.get(key);
    if (latest && !latest.aborted && latest.startedAt > moment) return latest;
    const leased = lease && this.#byLease.get(lease.id);
    return leased?.aborted || leased?.claim!.overtaken ? undefined : leased;
  }

  /** A lease of ours with no flight behind it is left over, and not worth waiting for. */
  isForeign(lease: Lease): boolean {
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

  start(readings: ReadonlyMap<string, Reading>, loader: BatchLoader<unknown>, policy: Policy): Flight {
    const available = !this.#closed && [...readings.values()].every(({ tokens }) => tokens);
    const claim = available ? new Claim(this.context.storage, this.tokens, policy, this.#owner) : undefined;
    const flight = new Flight(this.context, policy, claim);
    for (const key of readings.keys()) this.#latest.set(key, flight);
    if (claim) this.#byLease.set(claim.id, flight);
    const land = () => {
      for (const key of readings.keys()) if (this.#latest.get(key) === flight) this.#latest.delete(key);
      if (claim) this.#byLease.delete(claim.id);
      this.onLanded(readings.size);
    };
    flight.result.then(land, land);
    flight.start(readings, loader);
    return flight;
  }

  /** Nobody waits for a refresh, so its failure is an event. */
  refresh(readings: ReadonlyMap<string, Reading>, loader: BatchLoader<unknown>, policy: Policy): void {
    if (this.#closed) return;
    const { clock, monitor } = this.context.storage;
    const flight = this.start(readings, loader, policy);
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
    const released = [...this.#byLease.values()].map(async ({ claim }) => claim!.end());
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
