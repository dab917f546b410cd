import { inspect } from 'node:util';
import type { WorkerContext } from '../scenario.js';
import { now } from '../worker/shared-marks.js';
import { isIntact, KEY_COUNT, keyName, makeValue, TAG_COUNT, tagsOf, type Value } from './entries.js';

// Mark ids: one for each key, one for each tag, one for the whole cache, then one for each recent `set` of each
// process.
export const tagMarkId = (tag: number): number => KEY_COUNT + tag;
export const WHOLE_CACHE = KEY_COUNT + TAG_COUNT;
const SET_MARKS_PER_PROCESS = 16_384;

/**
 * Checks that an invalidated value never comes back. Once an invalidation has resolved, its start time is written to
 * the shared marks. A read looks these times up before it starts, and its answer is stale if it was loaded or stored
 * before one of them.
 */
export class Checker {
  readonly #worker: Pick<WorkerContext, 'serial' | 'marks' | 'counters'>;
  readonly #allowanceMs: number;
  /**
   * The start times of this process's own invalidations, which apply to it at once, even if they were not confirmed.
   */
  readonly #own = new Float64Array(WHOLE_CACHE + 1);
  #sets = 0;

  /** `maxStaleness` is the seconds that other processes may take to notice an invalidation. */
  constructor(worker: Pick<WorkerContext, 'serial' | 'marks' | 'counters'>, maxStaleness = 0) {
    this.#worker = worker;
    this.#allowanceMs = maxStaleness * 1000;
  }

  /** Call it before reading `key`, and give the answer to the function that it returns. */
  expect(key: number): (answer: unknown) => void {
    const { marks, counters } = this.#worker;
    const markIds = [key, ...tagsOf(key).map(tagMarkId), WHOLE_CACHE];
    const invalidatedAt = Math.max(...markIds.flatMap((markId) => [marks.highest(markId), this.#own[markId]!]));
    const startedAt = now();
    return (answer) => {
      if (!isIntact(answer, key)) {
        return counters.violation('wrong', `${keyName(key)} gave ${inspect(answer, { maxStringLength: 40 })}`);
      }
      if (answer.createdAt < startedAt) counters.hit();
      const lead = invalidatedAt - this.#coveredFrom(answer);
      if (lead <= 0) return;
      const origin = answer.setEndMarkId === undefined ? 'whose loader began' : 'whose set had ended';
      counters.violation(
        'stale',
        `${keyName(key)} gave a value ${origin} ${Math.ceil(lead)} µs before an invalidation`,
      );
    };
  }

  async invalidate(markId: number, call: () => Promise<unknown>): Promise<void> {
    const startedAt = now();
    const confirmed = await this.#isConfirmed(call);
    this.#own[markId] = Math.max(this.#own[markId]!, startedAt);
    if (confirmed) this.#publish(markId, startedAt);
  }

  /** A `set` also invalidates whatever the key held. */
  async set(key: number, call: (value: Value) => Promise<unknown>): Promise<void> {
    const { serial, marks } = this.#worker;
    const setEndMarkId = WHOLE_CACHE + 1 + serial * SET_MARKS_PER_PROCESS + (this.#sets++ % SET_MARKS_PER_PROCESS);
    const value = makeValue(key, now(), setEndMarkId);
    const confirmed = await this.#isConfirmed(() => call(value));
    marks.raise(setEndMarkId, now());
    if (!confirmed) return;
    this.#own[key] = Math.max(this.#own[key]!, value.createdAt);
    this.#publish(key, value.createdAt);
  }

  /**
   * The time after which an invalidation must remove the value: the start of its loader, or the end of its `set`. An
   * invalidation that overlaps a `set` may win or lose.
   */
  #coveredFrom({ createdAt, setEndMarkId }: Value): number {
    if (setEndMarkId === undefined) return createdAt;
    const endedAt = this.#worker.marks.highest(setEndMarkId);
    return endedAt > createdAt ? endedAt : Infinity;
  }

  #publish(markId: number, startedAt: number): void {
    const raise = () => this.#worker.marks.raise(markId, startedAt);
    if (this.#allowanceMs === 0) return raise();
    // A timer counts from the start of the event loop's turn, so it may fire early.
    const due = now() + this.#allowanceMs * 1000;
    const raiseWhenDue = () => (now() >= due ? raise() : void setTimeout(raiseWhenDue, (due - now()) / 1000).unref());
    raiseWhenDue();
  }

  async #isConfirmed(call: () => Promise<unknown>): Promise<boolean> {
    try {
      await call();
      return true;
    } catch (error) {
      if (!/_UNCONFIRMED$/.test((error as { code?: string }).code ?? '')) throw error;
      this.#worker.counters.unconfirmed();
      return false;
    }
  }
}
