import type { Clock } from '@unstale/core';

interface Timer {
  readonly at: number;
  readonly callback: () => void;
}

const settle = () => new Promise((resolve) => setImmediate(resolve));

/** A clock for tests that moves only when you call `advance`. Pass it as the `clock` option. */
export class ManualClock implements Clock {
  readonly #origin = Date.now();
  readonly #timers = new Set<Timer>();
  #elapsed = 0;

  /** Milliseconds since 1970: the real time at which the clock was created, plus all advances. */
  now(): number {
    return this.#origin + this.#elapsed;
  }

  /** Milliseconds by which the clock has been advanced in total. */
  monotonic(): number {
    return this.#elapsed;
  }

  /** Calls `callback` once the clock has advanced by `delay` milliseconds. Returns a function that cancels it. */
  setTimer(callback: () => void, delay: number): () => void {
    const timer = { at: this.#elapsed + delay, callback };
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  /** Moves the clock forward by `seconds`. Timers that fall due fire in order, and promises settle after each. */
  async advance(seconds: number): Promise<void> {
    const end = this.#elapsed + seconds * 1000;
    await settle();
    for (let timer; (timer = this.#firstDue(end));) {
      this.#timers.delete(timer);
      this.#elapsed = Math.max(this.#elapsed, timer.at);
      timer.callback();
      await settle();
    }
    this.#elapsed = Math.max(this.#elapsed, end);
  }

  #firstDue(end: number): Timer | undefined {
    let first: Timer | undefined;
    for (const timer of this.#timers) if (timer.at <= end && (!first || timer.at < first.at)) first = timer;
    return first;
  }
}
