import { CallGuard, sleep, systemClock } from '@unstale/core';
import type { BreakerState, MaybePromise } from '@unstale/core';
import { explainFailure } from './failures.js';
import { codeOf } from './open-file.js';

const isLocked = (error: unknown) => /^SQLITE_(BUSY|LOCKED|PROTOCOL)/.test(codeOf(error));

/**
 * Runs calls synchronously. A call that meets another process's lock is retried without blocking the event loop, and
 * later writes queue behind it. It waits on the system clock, because other processes do not follow an injected one.
 */
export class LockQueue {
  readonly #guard: CallGuard;
  #tail: Promise<unknown> | undefined;

  constructor(
    private readonly directory: string,
    private readonly timeout: number,
    onStateChange: (state: BreakerState) => void,
  ) {
    this.#guard = new CallGuard({
      target: `The cache file in ${directory}`,
      timeout,
      clock: systemClock,
      onStateChange,
    });
  }

  /** A writer never blocks a read, so reads skip the queue. */
  read<T>(call: () => T): MaybePromise<T> {
    try {
      return call();
    } catch (error) {
      if (isLocked(error)) return this.#wait(call);
      throw explainFailure(error, this.directory);
    }
  }

  write<T>(call: () => T): MaybePromise<T> {
    return this.#tail || this.#guard.state !== 'closed' ? this.#wait(call) : this.read(call);
  }

  #wait<T>(call: () => T): Promise<T> {
    const ahead = this.#tail;
    let givenUp = false;
    const result = this.#guard.run(async () => {
      await ahead;
      while (!givenUp) {
        try {
          return call();
        } catch (error) {
          if (!isLocked(error)) throw explainFailure(error, this.directory);
        }
        await sleep(systemClock, 1 + Math.random() * 10);
      }
      throw new Error(`locked for more than ${this.timeout} s`);
    });
    const leave = async () => {
      givenUp = true;
      await ahead;
      if (this.#tail === tail) this.#tail = undefined;
    };
    const tail = (this.#tail = result.then(leave, leave));
    return result;
  }
}
