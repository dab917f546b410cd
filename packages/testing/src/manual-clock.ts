import type { Clock } from '@unstale/core';

interface Timer {
  readonly at: number;
  readonly callback: () => void;
}

const settle = () => new Promise((resolve) => setImmediate(resolve));

/** A clock that moves only when told to. Pass it as the manager's `clock`. */
export class ManualClock implements Clock {
  readonly #origin = Date.now();
  readonly #timers = new Set<Timer>();
  #elapsed = 0;

  now(): number {
    return this.#origin + this.#elapsed;
  }

  monotonic(): number {
    return this.#elapsed;
  }

  setTimer(callback: () => void, delay: number): () => void {
    const timer = { at: this.#elapsed + delay, callback };
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  /** Fires the timers that fall due, in order, and lets promises settle after each. */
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
