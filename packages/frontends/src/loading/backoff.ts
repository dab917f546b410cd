import { RecentMap, type Clock } from '@unstale/core';
import type { Entry } from '../records/records.js';

const FIRST_DELAY_MS = 1000;
const LONGEST_DELAY_MS = 30_000;
const MAX_BYTES = 2 ** 22;

interface Failures {
  /** Identifies the expired entry, so that the failures end with it. */
  readonly freshUntil: number;
  readonly delay: number;
  readonly retryAt: number;
}

/** After a loader has failed to replace an expired entry, says for how long to serve that entry without trying again. */
export class Backoff {
  readonly #byKey = new RecentMap<Failures>(MAX_BYTES, (key) => 200 + key.length);

  constructor(private readonly clock: Clock) {}

  recordFailure(key: string, entry: Entry): void {
    const previous = this.#of(key, entry);
    const delay = previous ? Math.min(previous.delay * 2, LONGEST_DELAY_MS) : FIRST_DELAY_MS;
    this.#byKey.set(key, { freshUntil: entry.freshUntil, delay, retryAt: this.clock.monotonic() + delay });
  }

  isWaiting(key: string, entry: Entry | undefined): boolean {
    const failures = entry && this.#of(key, entry);
    return failures !== undefined && this.clock.monotonic() < failures.retryAt;
  }

  #of(key: string, { freshUntil }: Entry): Failures | undefined {
    const failures = this.#byKey.get(key);
    return failures?.freshUntil === freshUntil ? failures : undefined;
  }
}
