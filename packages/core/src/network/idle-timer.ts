import type { Clock } from '../clock.js';

/** Connections are closed after this long without a call, so that a manager that nobody closed holds none for good. */
export const IDLE_CLOSE_MS = 30_000;

/** Calls back once `touch` has not been called for `IDLE_CLOSE_MS`. It never keeps the process alive. */
export class IdleTimer {
  readonly #clock: Clock;
  readonly #onIdle: () => void;
  #touchedAt = 0;
  #cancel: (() => void) | undefined;

  constructor(clock: Clock, onIdle: () => void) {
    this.#clock = clock;
    this.#onIdle = onIdle;
  }

  /** Milliseconds since the last `touch`. */
  get elapsed(): number {
    return this.#clock.monotonic() - this.#touchedAt;
  }

  touch(): void {
    this.#touchedAt = this.#clock.monotonic();
    this.#cancel ??= this.#clock.setTimer(this.#check, IDLE_CLOSE_MS);
  }

  stop(): void {
    this.#cancel?.();
    this.#cancel = undefined;
  }

  readonly #check = (): void => {
    const remaining = IDLE_CLOSE_MS - this.elapsed;
    this.#cancel = remaining > 0 ? this.#clock.setTimer(this.#check, remaining) : undefined;
    if (remaining <= 0) this.#onIdle();
  };
}
