import { setImmediate } from 'node:timers/promises';

export interface Workload<Result = unknown> {
  /** Operations are numbered without gaps or repeats, so callers that run at once get different numbers. */
  readonly operation: (number: number) => Result | PromiseLike<Result>;
  /** Called with every result, inside the timing, so it must be cheap. */
  readonly isRight: (result: Result, number: number) => boolean;
  readonly callers?: number;
  /** Makes a round this many operations instead of a length of time. */
  readonly operations?: number;
  /** The fewest operations to warm up with, however long they take. */
  readonly warmUp?: number;
  /** Untimed, before every pass. */
  readonly prepare?: () => Promise<void>;
  /** Untimed, after every pass: the thorough check. It rejects if something is wrong. */
  readonly verify?: (operations: number) => Promise<void>;
  readonly note?: () => string;
}

export interface Pass {
  readonly first: number;
  readonly milliseconds: number;
  readonly maxOperations: number;
  /** The clock is read once in this many operations. */
  readonly stride: number;
}

const MILLISECONDS_BETWEEN_YIELDS = 10;

/** The timed loop, the same for every contender. Returns the number of operations done. */
export async function runPass<Result>(workload: Workload<Result>, pass: Pass): Promise<number> {
  const { operation, isRight, callers = 1 } = workload;
  const { first, stride } = pass;
  const deadline = performance.now() + pass.milliseconds;
  let yieldAt = callers === 1 ? 0 : Infinity;
  let next = first;
  let end = first + pass.maxOperations;
  let checkAt = first + stride;

  async function call(): Promise<void> {
    while (next < end) {
      const number = next++;
      if (!isRight(await operation(number), number)) {
        end = next;
        throw new Error(`Operation ${number} gave a miss or a wrong value.`);
      }
      if (next < checkAt) continue;
      checkAt = next + stride;
      const now = performance.now();
      if (now >= deadline) end = next;
      else if (now >= yieldAt) {
        // A loop of settled promises would starve the contender's timers, and hide the work that they do.
        await setImmediate();
        yieldAt = now + MILLISECONDS_BETWEEN_YIELDS;
      }
    }
  }

  await Promise.all(Array.from({ length: callers }, call));
  return next - first;
}
