import { performance } from 'node:perf_hooks';
import { CallGuard, type CallGuardOptions } from '../call-guard.js';
import { UnstaleError } from '../errors.js';
import type { BreakerState } from '../events.js';
import { BackendRefusal } from './backend-refusal.js';
import type { Connect, Connection } from './connection.js';
import { LazyConnection } from './lazy-connection.js';
import { sharedTimerClock } from './shared-timer-clock.js';
import { MAX_SLICE_WEIGHT } from './send-batch.js';

/** Seconds. */
export const DEFAULT_NETWORK_TIMEOUT = 1;
const MAX_ROUND_WEIGHT = 4 * MAX_SLICE_WEIGHT;

/** Sends requests on the connection. `deadline` is the `performance.now()` at which the call times out. */
export type ServerCall<Open, T> = (connection: Open, deadline: number) => Promise<T>;

interface QueuedCall<Open> {
  readonly work: ServerCall<Open, unknown>;
  readonly weight: number;
  readonly isRepeatable: boolean;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
  outcome: unknown;
}

export interface ServerClientOptions<Open extends Connection> extends Omit<CallGuardOptions, 'onTimeout'> {
  readonly connect: Connect<Open>;
}

/**
 * Sends calls to one server, in order, under a timeout and a circuit breaker. The calls of one tick
 * are written as one packet. A long queue is sent in rounds of limited weight, each with its own timeout, so that a
 * burst of calls is not mistaken for an outage.
 */
export class ServerClient<Open extends Connection> {
  readonly #options: ServerClientOptions<Open>;
  readonly #guard: CallGuard;
  readonly #connection: LazyConnection<Open>;
  readonly #queue: QueuedCall<Open>[] = [];
  #rounds = 0;
  #onSettled: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: ServerClientOptions<Open>) {
    this.#options = options;
    this.#connection = new LazyConnection(options);
    this.#guard = new CallGuard({ ...options, clock: sharedTimerClock(options.clock), onTimeout: () => this.drop() });
  }

  get state(): BreakerState {
    return this.#guard.state;
  }

  /**
   * Sends at the end of this tick, and at most once unless `isRepeatable` is set. Set it only for a read or a deletion,
   * which can bring no old value back.
   */
  send<T>(work: ServerCall<Open, T>, weight = 1, isRepeatable = false): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#closing) {
        const advice = 'Create a new cache manager.';
        throw new UnstaleError('BACKEND_UNAVAILABLE', `The connection to ${this.#options.target} is closed. ${advice}`);
      }
      const isFirst = this.#queue.push({ work, weight, isRepeatable, resolve, reject, outcome: undefined }) === 1;
      if (isFirst) process.nextTick(this.#sendRound);
    });
  }

  /** Closes the connection and fails the calls on it. The next call opens a new one. */
  drop(): void {
    this.#connection.drop();
  }

  /** Waits for the calls already made, then closes the connection. Later calls reject. */
  close(): Promise<void> {
    return (this.#closing ??= new Promise<void>((resolve) => {
      this.#onSettled = () => this.#rounds === 0 && this.#queue.length === 0 && resolve();
      this.#onSettled();
    }).then(() => this.drop()));
  }

  readonly #sendRound = (): void => {
    const queue = this.#queue;
    let count = 0;
    for (let weight = 0; count < queue.length && weight < MAX_ROUND_WEIGHT;) weight += queue[count++]!.weight;
    const calls = queue.splice(0, count);
    const hasBacklog = queue.length > 0;
    this.#rounds++;
    let isUsing = false;
    this.#guard
      .run(() => {
        isUsing = true;
        const work = (connection: Open) => runCalls(calls, connection, this.#options.timeout);
        return this.#connection.use(work, calls.every(isRepeatable));
      })
      .then(
        () => {
          for (const { outcome, resolve, reject } of calls) {
            if (outcome instanceof BackendRefusal) reject(outcome);
            else resolve(outcome as never);
          }
          if (hasBacklog) this.#sendRound();
          this.#endRound(isUsing);
        },
        (error) => {
          for (const call of hasBacklog ? calls.concat(queue.splice(0)) : calls) call.reject(error);
          this.#endRound(isUsing);
        },
      );
  };

  #endRound(isUsing: boolean): void {
    this.#rounds--;
    if (isUsing) this.#connection.release();
    this.#onSettled?.();
  }
}

const isRepeatable = (call: { readonly isRepeatable: boolean }) => call.isRepeatable;

/** Resolves once each call has its `outcome`, and rejects as soon as one fails for another reason than a refusal. */
function runCalls<Open extends Connection>(calls: readonly QueuedCall<Open>[], connection: Open, timeout: number) {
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
