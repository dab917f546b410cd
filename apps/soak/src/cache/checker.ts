import { inspect } from 'node:util';
import type { WorkerContext } from '../scenario.js';
import { now } from '../worker/ledger.js';
import { isIntact, KEY_COUNT, keyName, makeValue, TAG_COUNT, tagsOf, type Value } from './entries.js';

// The ledger's subjects: each key, each tag, the whole cache, and then every process's latest calls of `set`.
export const tagSubject = (tag: number): number => KEY_COUNT + tag;
export const WHOLE_CACHE = KEY_COUNT + TAG_COUNT;
const RECEIPTS_PER_PROCESS = 16_384;

/**
 * Holds a cache to its first guarantee. Once an invalidation has resolved, the ledger gets the time at which it began.
 * A read notes those times before it starts, and its answer is stale if it was loaded or stored before one of them.
 */
export class Checker {
  readonly #worker: Pick<WorkerContext, 'serial' | 'ledger' | 'tally'>;
  readonly #allowanceMs: number;
  /** This process is held to its own invalidations at once, even to those that were not confirmed. */
  readonly #own = new Float64Array(WHOLE_CACHE + 1);
  #sets = 0;

  /** `maxStaleness` is the seconds that other processes may take to notice an invalidation. */
  constructor(worker: Pick<WorkerContext, 'serial' | 'ledger' | 'tally'>, maxStaleness = 0) {
    this.#worker = worker;
    this.#allowanceMs = maxStaleness * 1000;
  }

  /** Call it before reading `key`, and give the answer to the function that it returns. */
  expect(key: number): (answer: unknown) => void {
    const { ledger, tally } = this.#worker;
    const subjects = [key, ...tagsOf(key).map(tagSubject), WHOLE_CACHE];
    const invalidatedAt = Math.max(...subjects.flatMap((subject) => [ledger.highest(subject), this.#own[subject]!]));
    const startedAt = now();
    return (answer) => {
      if (!isIntact(answer, key)) {
        return tally.violation('wrong', `${keyName(key)} gave ${inspect(answer, { maxStringLength: 40 })}`);
      }
      if (answer.bornAt < startedAt) tally.hit();
      const lead = invalidatedAt - this.#coveredFrom(answer);
      if (lead <= 0) return;
      const origin = answer.receipt === undefined ? 'whose loader began' : 'whose set had ended';
      tally.violation('stale', `${keyName(key)} gave a value ${origin} ${Math.ceil(lead)} µs before an invalidation`);
    };
  }

  async invalidate(subject: number, call: () => Promise<unknown>): Promise<void> {
    const startedAt = now();
    const confirmed = await this.#isConfirmed(call);
    this.#own[subject] = Math.max(this.#own[subject]!, startedAt);
    if (confirmed) this.#publish(subject, startedAt);
  }

  /** A `set` also invalidates whatever the key held. */
  async set(key: number, call: (value: Value) => Promise<unknown>): Promise<void> {
    const { serial, ledger } = this.#worker;
    const receipt = WHOLE_CACHE + 1 + serial * RECEIPTS_PER_PROCESS + (this.#sets++ % RECEIPTS_PER_PROCESS);
    const value = makeValue(key, now(), receipt);
    const confirmed = await this.#isConfirmed(() => call(value));
    ledger.raise(receipt, now());
    if (!confirmed) return;
    this.#own[key] = Math.max(this.#own[key]!, value.bornAt);
    this.#publish(key, value.bornAt);
  }

  /** An invalidation covers a loader from its start, but a `set` only from its end: until then either may win. */
  #coveredFrom({ bornAt, receipt }: Value): number {
    if (receipt === undefined) return bornAt;
    const endedAt = this.#worker.ledger.highest(receipt);
    return endedAt > bornAt ? endedAt : Infinity;
  }

  #publish(subject: number, startedAt: number): void {
    const raise = () => this.#worker.ledger.raise(subject, startedAt);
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
      this.#worker.tally.unconfirmed();
      return false;
    }
  }
}
