import { performance } from 'node:perf_hooks';

/** The source of time, replaceable in tests. Like `Date.now` and `setTimeout`, it counts milliseconds. */
export interface Clock {
  /** Wall time. It decides expiry, never invalidation. */
  now(): number;
  /** Time that never steps back, for measuring intervals. */
  monotonic(): number;
  /** Returns a function that cancels the timer. Only a `keepAlive` timer holds the process open. */
  setTimer(
    callback: () => void,
    delay: number,
    options?: {
      /** Whether the timer keeps the process alive. Default: false. */
      keepAlive?: boolean;
    },
  ): () => void;
}

/** Node fires a longer timer at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => Date.now(),
  monotonic: () => performance.now(),
  setTimer(callback, delay, options) {
    const timer = setTimeout(callback, Math.min(delay, LONGEST_DELAY));
    if (!options?.keepAlive) timer.unref();
    return () => clearTimeout(timer);
  },
};

export function sleep(clock: Clock, delay: number): Promise<void> {
  return new Promise((resolve) => clock.setTimer(resolve, delay, { keepAlive: true }));
}
