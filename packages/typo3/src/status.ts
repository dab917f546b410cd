import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '@unstale/core';
import { errnoOf, InvalidationError, type WriteResult } from '@unstale/dbal';

export interface CallResult<Value> {
  /** What the call resolves to. */
  readonly value: Value;
  /** The rows matched or returned. Default: 0. */
  readonly affectedRows?: number;
  /** The first generated id. Default: 0. */
  readonly insertId?: number | bigint;
}

export interface Status {
  /** The error message; empty after a success. */
  readonly error: string;
  /** MySQL's error number; 0 after a success. */
  readonly errno: number;
  /** The rows matched or returned; -1 after a failure. */
  readonly affectedRows: number;
  /** The first generated id, or 0. */
  readonly insertId: number | bigint;
}

const CLEAR: Status = { error: '', errno: 0, affectedRows: 0, insertId: 0 };

/**
 * Holds what `sql_error()` and its siblings report. Concurrent calls resolve in separate turns of the event loop, so
 * each caller reads its own status straight after its `await`.
 */
export class StatusTracker {
  /** The status of the call that resolved last. */
  last = CLEAR;
  readonly #onSettled: (sql: string, status: Status) => void;
  #running = 0;
  #callerTurn: Promise<void> | undefined;

  constructor(onSettled: (sql: string, status: Status) => void) {
    this.#onSettled = onSettled;
  }

  /** Runs `work` and stores its status. Resolves to its value, or to `false` if it fails. */
  async record<Value>(sql: string, work: () => Promise<CallResult<Value>>): Promise<Value | boolean> {
    this.#running++;
    const { value, ...counts } = await work().catch(failure);
    while (this.#callerTurn) await this.#callerTurn;
    this.last = { ...CLEAR, ...counts };
    if (--this.#running > 0) this.#callerTurn = nextTurn().then(() => (this.#callerTurn = undefined));
    this.#onSettled(sql, this.last);
    return value;
  }
}

function failure(error: unknown): CallResult<boolean> & Partial<Status> {
  const report = { error: messageOf(error), errno: errnoOf(error) };
  // The write took effect. `false` would invite the caller to repeat it.
  if (error instanceof InvalidationError) return { ...(error.result as Partial<WriteResult>), ...report, value: true };
  return { ...report, affectedRows: -1, value: false };
}
