import { openSync, readSync, writeSync } from 'node:fs';
import { WORKER_COUNT } from '../scenario.js';

/** Each number is written twice, so that a reader can detect a half-finished write and retry. */
const CELL_BYTES = 16;
const ROW_BYTES = WORKER_COUNT * CELL_BYTES;

/** Microseconds, on a clock that all processes of this machine share. */
export function now(): number {
  return Number(process.hrtime.bigint()) / 1000;
}

/**
 * Numbers that all workers share: for each id, the highest value that any worker has written. They live in a plain file
 * in which each worker writes only its own cells, so they need no lock and no server fault affects them.
 */
export class SharedMarks {
  readonly #file: number;
  readonly #worker: number;
  readonly #row = new Float64Array(ROW_BYTES / 8);

  constructor(path: string, worker: number) {
    this.#file = openSync(path, 'r+');
    this.#worker = worker;
  }

  /**
   * Raises a mark to at least `value`. `markId` is any integer from 0. Every worker sees it as soon as this returns.
   */
  raise(markId: number, value: number): void {
    if (value <= this.highest(markId)) return;
    const position = markId * ROW_BYTES + this.#worker * CELL_BYTES;
    writeSync(this.#file, Float64Array.of(value, value), 0, CELL_BYTES, position);
  }

  /** 0 for a mark that was never raised. */
  highest(markId: number): number {
    const row = this.#row.fill(0);
    readSync(this.#file, row, 0, ROW_BYTES, markId * ROW_BYTES);
    let highest = 0;
    for (let cell = 0; cell < row.length; cell += 2) {
      if (row[cell] !== row[cell + 1]) return this.highest(markId);
      highest = Math.max(highest, row[cell]!);
    }
    return highest;
  }
}
