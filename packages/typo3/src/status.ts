import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '@unstale/core';
import { errnoOf, InvalidationError, type WriteResult } from '@unstale/dbal';

export interface Outcome<Value> {
  readonly value: Value;
  readonly affectedRows?: number;
  readonly insertId?: number | bigint;
}

export interface Status {
  readonly error: string;
  readonly errno: number;
  readonly affectedRows: number;
  readonly insertId: number | bigint;
}

const CLEAR: Status = { error: '', errno: 0, affectedRows: 0, insertId: 0 };

/**
 * What `sql_error()` and its siblings report. Calls that overlap end in separate turns of the event loop, so that
 * each caller finds its own status straight after its `await`.
 */
export class StatusKeeper {
  last = CLEAR;
  readonly #onSettled: (sql: string, status: Status) => void;
  #running = 0;
  #beingRead: Promise<void> | undefined;

  constructor(onSettled: (sql: string, status: Status) => void) {
    this.#onSettled = onSettled;
  }

  /** `false` if `work` fails. */
  async record<Value>(sql: string, work: () => Promise<Outcome<Value>>): Promise<Value | boolean> {
    this.#running++;
    const { value, ...counts } = await work().catch(failure);
    while (this.#beingRead) await this.#beingRead;
    this.last = { ...CLEAR, ...counts };
    if (--this.#running > 0) this.#beingRead = nextTurn().then(() => (this.#beingRead = undefined));
    this.#onSettled(sql, this.last);
    return value;
  }
}

function failure(error: unknown): Outcome<boolean> & Partial<Status> {
  const report = { error: messageOf(error), errno: errnoOf(error) };
  // The write took effect. `false` would invite the caller to repeat it.
  if (error instanceof InvalidationError) return { ...(error.result as Partial<WriteResult>), ...report, value: true };
  return { ...report, affectedRows: -1, value: false };
}
