import { performance } from 'node:perf_hooks';
import { CallGuard, type CallGuardOptions } from '../call-guard.js';
import { UnstaleError } from '../errors.js';
import type { BreakerState } from '../events.js';
import { ConnectionSlot, type Connect, type Connection } from './connection-slot.js';
import { SLICE_WEIGHT } from './scatter.js';

export const DEFAULT_NETWORK_TIMEOUT = 1;
const ROUND_WEIGHT = 4 * SLICE_WEIGHT;

/** The server answered, and said no. That is no outage, so it does not count towards opening the breaker. */
export class BackendRefusal extends UnstaleError {
  constructor(message: string) {
    super('BACKEND_REFUSED', message);
  }
}

/** `deadline` is when the caller stops waiting, as `performance.now()` counts. */
export type Work<Open, T> = (connection: Open, deadline: number) => Promise<T>;

interface Call<Open> {
  readonly work: Work<Open, unknown>;
  readonly weight: number;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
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
  #unsettled = 0;
  #onSettled: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: ServerLinkOptions<Open>) {
    this.#options = options;
    this.#slot = new ConnectionSlot(options.connect);
    this.#guard = new CallGuard({ ...options, onTimeout: () => this.drop() });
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
      if (this.#queue.push({ work, weight, resolve, reject }) === 1) process.nextTick(this.#sendRound);
    });
  }

  /** Sends at once, unless that would overtake another call. */
  sendNow<T>(work: Work<Open, T>, weight = 1): Promise<T> {
    if (this.#queue.length > 0 || this.#closing) return this.send(work, weight);
    const deadline = this.#deadline();
    return this.#attempt((connection) => work(connection, deadline).catch(keepRefusal)).then(throwRefusal<T>);
  }

  /** Gives up the connection. The next call opens another. */
  drop(): void {
    this.#slot.drop();
  }

  /** Lets the calls already made finish. */
  close(): Promise<void> {
    return (this.#closing ??= new Promise<void>((resolve) => {
      this.#onSettled = () => this.#unsettled === 0 && this.#queue.length === 0 && resolve();
      this.#onSettled();
    }).then(() => this.drop()));
  }

  readonly #sendRound = (): void => {
    const queue = this.#queue;
    let count = 0;
    for (let weight = 0; count < queue.length && weight < ROUND_WEIGHT;) weight += queue[count++]!.weight;
    const calls = queue.splice(0, count);
    const hasBacklog = queue.length > 0;
    const deadline = this.#deadline();
    this.#attempt((connection) => {
      connection.socket.cork();
      try {
        return Promise.all(calls.map((call) => call.work(connection, deadline).catch(keepRefusal)));
      } finally {
        connection.socket.uncork();
      }
    }).then(
      (results) => {
        calls.forEach(({ resolve, reject }, index) => {
          (results[index] instanceof BackendRefusal ? reject : resolve)(results[index] as never);
        });
        if (hasBacklog) this.#sendRound();
      },
      (error) => {
        for (const call of hasBacklog ? calls.concat(queue.splice(0)) : calls) call.reject(error);
        this.#onSettled?.();
      },
    );
  };

  #deadline(): number {
    return performance.now() + this.#options.timeout * 1000;
  }

  #attempt<T>(work: (connection: Open) => Promise<T>): Promise<T> {
    this.#unsettled++;
    this.#slot.retain();
    const outcome = this.#guard.run(() => this.#slot.use(work));
    outcome.then(this.#settle, this.#settle);
    return outcome;
  }

  readonly #settle = (): void => {
    this.#unsettled--;
    this.#slot.release();
    this.#onSettled?.();
  };
}

function keepRefusal(error: unknown): BackendRefusal {
  if (error instanceof BackendRefusal) return error;
  throw error;
}

function throwRefusal<T>(result: T | BackendRefusal): T {
  if (result instanceof BackendRefusal) throw result;
  return result;
}
