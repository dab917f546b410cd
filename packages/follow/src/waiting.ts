import type { Clock } from '@unstale/core';

/** How long a server may be silent while we wait for it. Then the stream is replaced, by this process or another. */
export const SILENCE_MS = 5000;
/** For reading a large schema, and for a slot that waits for open transactions. */
export const SETUP_MS = 30_000;
export const CLOSE_MS = 1000;

/** A wait that can be cut short. A `wake` between two waits ends the next one at once. */
export class Pause {
  #end: (() => void) | undefined;
  #isWoken = false;

  constructor(private readonly clock: Clock) {}

  async wait(delay: number): Promise<void> {
    if (!this.#isWoken) {
      let cancel!: () => void;
      await new Promise<void>((resolve) => (cancel = this.clock.setTimer((this.#end = resolve), delay)));
      cancel();
    }
    this.#isWoken = false;
  }

  wake(): void {
    this.#isWoken = true;
    this.#end?.();
  }
}

export function within<Result>(clock: Clock, limit: number, work: Promise<Result>, keepAlive = false): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new Error(`The server did not answer within ${limit / 1000} s`));
    work.then(resolve, reject).finally(clock.setTimer(giveUp, limit, { keepAlive }));
  });
}

/** Runs one piece of work at a time, in order. */
export function serial(): <Result>(work: () => Promise<Result>) => Promise<Result> {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}

/** How far a stream has got in the server's log. */
export class LogPosition {
  value = 0n;
  #waiter: { readonly target: bigint; readonly pause: Pause } | undefined;

  /** `activity` gives a number that changes whenever the server sends anything. */
  constructor(
    private readonly clock: Clock,
    private readonly activity: () => number,
  ) {}

  advance(position: bigint): void {
    if (position > this.value) this.value = position;
    if (this.#waiter && this.value >= this.#waiter.target) this.#waiter.pause.wake();
  }

  /** Waits for as long as the server keeps sending. */
  async reach(target: bigint): Promise<void> {
    const { pause } = (this.#waiter = { target, pause: new Pause(this.clock) });
    while (this.value < target) {
      const before = this.activity();
      await pause.wait(SILENCE_MS);
      if (this.value < target && this.activity() === before)
        throw new Error(`The stream of changes was silent for ${SILENCE_MS / 1000} s`);
    }
  }
}
