import { performance } from 'node:perf_hooks';
import { CallGuard, type CallGuardOptions } from '../call-guard.js';
import { UnstaleError } from '../errors.js';
import type { BreakerState } from '../events.js';
import { BackendRefusal } from './backend-refusal.js';
import { ConnectionSlot, type Connect, type Connection } from './connection-slot.js';
import { deadlineClock } from './deadline-clock.js';
import { SLICE_WEIGHT } from './scatter.js';

export const DEFAULT_NETWORK_TIMEOUT = 1;
const ROUND_WEIGHT = 4 * SLICE_WEIGHT;

/** `deadline` is one timeout after the call leaves, as `performance.now()` counts. */
export type Work<Open, T> = (connection: Open, deadline: number) => Promise<T>;

interface Call<Open> {
  readonly work: Work<Open, unknown>;
  readonly weight: number;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
  outcome: unknown;
}

export interface ServerLinkOptions<Open extends Connection> extends Omit<CallGuardOptions, 'onTimeout'> {
  readonly connect: Connect<Open>;
}

/**
 * The way to one server. Calls leave in order, at most once, and under a deadline and a breaker. Those of one tick
 * leave in one packet. A flood leaves in rounds, each with its own deadline, so that it is not taken for an outage.
 */
export class ServerLink<Open extends Connection> {
  readonly #options: ServerLinkOptions<Open>;
  readonly #guard: CallGuard;
  readonly #slot: ConnectionSlot<Open>;
  readonly #queue: Call<Open>[] = [];
  #rounds = 0;
  #onSettled: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: ServerLinkOptions<Open>) {
    this.#options = options;
    this.#slot = new ConnectionSlot(options.connect);
    this.#guard = new CallGuard({ ...options, clock: deadlineClock(options.clock), onTimeout: () => this.drop() });
  }

  get state(): BreakerState {
    return this.#guard.state;
  }

  /** Sends at the end of this tick. */
  send<T>(work: Work<Open, T>, weight = 1): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#closing) {
        const advice = 'Create a new cache manager.';
        throw new UnstaleError('BACKEND_UNAVAILABLE', `The connection to ${this.#options.target} is closed. ${advice}`);
      }
      const isFirst = this.#queue.push({ work, weight, resolve, reject, outcome: undefined }) === 1;
      if (isFirst) process.nextTick(this.#sendRound);
    });
  }

  /** Gives up the connection. The next call opens another. */
  drop(): void {
    this.#slot.drop();
  }

  /** Lets the calls already made finish. */
  close(): Promise<void> {
    return (this.#closing ??= new Promise<void>((resolve) => {
      this.#onSettled = () => this.#rounds === 0 && this.#queue.length === 0 && resolve();
      this.#onSettled();
    }).then(() => this.drop()));
  }

  readonly #sendRound = (): void => {
    const queue = this.#queue;
    let count = 0;
    for (let weight = 0; count < queue.length && weight < ROUND_WEIGHT;) weight += queue[count++]!.weight;
    const calls = queue.splice(0, count);
    const hasBacklog = queue.length > 0;
    this.#rounds++;
    this.#slot.retain();
    this.#guard
      .run(() => this.#slot.use((connection) => perform(calls, connection, this.#options.timeout)))
      .then(
        () => {
          for (const { outcome, resolve, reject } of calls) {
            if (outcome instanceof BackendRefusal) reject(outcome);
            else resolve(outcome as never);
          }
          if (hasBacklog) this.#sendRound();
          this.#endRound();
        },
        (error) => {
          for (const call of hasBacklog ? calls.concat(queue.splice(0)) : calls) call.reject(error);
          this.#endRound();
        },
      );
  };

  #endRound(): void {
    this.#rounds--;
    this.#slot.release();
    this.#onSettled?.();
  }
}

/** Resolves once each call has its `outcome`, and rejects as soon as one fails for another reason than a refusal. */
function perform<Open extends Connection>(calls: readonly Call<Open>[], connection: Open, timeout: number) {
  return new Promise<void>((resolve, reject) => {
    const deadline = performance.now() + timeout * 1000;
    let remaining = calls.length;
    connection.cork();
    try {
      for (const call of calls) {
        const record = (outcome: unknown) => {
          call.outcome = outcome;
          if (--remaining === 0) resolve();
        };
        const recordRefusal = (error: Error) => (error instanceof BackendRefusal ? record(error) : reject(error));
        call.work(connection, deadline).then(record, recordRefusal);
      }
    } finally {
      connection.uncork();
    }
  });
}
