import type { Clock } from './clock.js';
import { messageOf, UnstaleError } from './errors.js';
import type { BreakerState } from './events.js';

const FAILURES_TO_OPEN = 3;
const COOL_DOWN_MS = 500;

export interface CallGuardOptions {
  /** Names the server in messages, without credentials. */
  readonly target: string;
  /** Seconds. */
  readonly timeout: number;
  readonly clock: Clock;
  readonly onStateChange: (state: BreakerState) => void;
  /** Called when a deadline passes, to drop a connection that can no longer be trusted. */
  readonly onTimeout?: () => void;
}

/**
 * Gives calls to one server a deadline and a circuit breaker. Three failures in a row open it, and calls then fail at
 * once. After the cool-down it is half open: one call goes through, and its outcome closes or reopens it.
 */
export class CallGuard {
  readonly #options: CallGuardOptions;
  #state: BreakerState = 'closed';
  #failures = 0;
  #retryAt = 0;
  #lastFailure: UnstaleError | undefined;

  constructor(options: CallGuardOptions) {
    this.#options = options;
  }

  get state(): BreakerState {
    return this.#state;
  }

  /** Rejects with `BACKEND_TIMEOUT` or `BACKEND_UNAVAILABLE`, unless the call itself raises an `UnstaleError`. */
  run<T>(call: () => T | PromiseLike<T>): Promise<T> {
    const { clock, timeout } = this.#options;
    if (this.#state !== 'closed') {
      if (this.#state === 'half-open' || clock.monotonic() < this.#retryAt) return Promise.reject(this.#lastFailure!);
      this.#enter('half-open');
    }
    return new Promise((resolve, reject) => {
      let settled = false;
      const succeed = (result: T) => {
        if (settled) return;
        settled = true;
        cancel();
        this.#failures = 0;
        this.#enter('closed');
        resolve(result);
      };
      const fail = (error: unknown) => {
        if (settled) return;
        settled = true;
        cancel();
        reject(this.#recordFailure(error));
      };
      const expire = () => {
        if (settled) return;
        fail(this.#timeoutError());
        this.#options.onTimeout?.();
      };
      // After a blocked event loop the reply may be waiting unread, so sockets get one more turn.
      const cancel = clock.setTimer(() => setImmediate(expire), timeout * 1000, { keepAlive: true });
      try {
        Promise.resolve(call()).then(succeed, fail);
      } catch (error) {
        fail(error);
      }
    });
  }

  #timeoutError(): UnstaleError {
    const { target, timeout } = this.#options;
    return new UnstaleError(
      'BACKEND_TIMEOUT',
      `${target} did not answer within ${timeout} s. Check that it is running, or raise the "timeout" option.`,
    );
  }

  #recordFailure(cause: unknown): UnstaleError {
    const error =
      cause instanceof UnstaleError
        ? cause
        : new UnstaleError(
            'BACKEND_UNAVAILABLE',
            `${this.#options.target} failed: ${messageOf(cause)}. Check that it is running and reachable.`,
            { cause },
          );
    this.#lastFailure = error;
    if (++this.#failures >= FAILURES_TO_OPEN) {
      this.#retryAt = this.#options.clock.monotonic() + COOL_DOWN_MS;
      this.#enter('open');
    }
    return error;
  }

  #enter(state: BreakerState): void {
    if (state === this.#state) return;
    this.#state = state;
    this.#options.onStateChange(state);
  }
}
