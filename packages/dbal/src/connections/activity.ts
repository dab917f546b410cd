import { closedError } from '../errors.js';

/** Counts the calls in progress, so that closing can let them finish. */
export class Activity {
  closed = false;
  #running = 0;
  #onIdle: (() => void) | undefined;

  async track<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.closed) throw closedError();
    this.#running++;
    try {
      return await work();
    } finally {
      if (--this.#running === 0) this.#onIdle?.();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.#running > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
  }
}
