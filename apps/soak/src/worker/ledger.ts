import { openSync, readSync, writeSync } from 'node:fs';
import { WORKER_COUNT } from '../scenario.js';

/** Each number is written twice, so that a read that overlaps the write can tell. */
const CELL_BYTES = 16;
const ROW_BYTES = WORKER_COUNT * CELL_BYTES;

/** Microseconds, on a clock that all processes of this machine share. */
export function now(): number {
  return Number(process.hrtime.bigint()) / 1000;
}

/**
 * The checker's memory: for each subject, the highest number that any worker has given it. It is a plain file, in
 * which each worker writes only its own cells, so it needs no lock and no fault of a server touches it.
 */
export class Ledger {
  readonly #file: number;
  readonly #worker: number;
  readonly #row = new Float64Array(ROW_BYTES / 8);

  constructor(path: string, worker: number) {
    this.#file = openSync(path, 'r+');
    this.#worker = worker;
  }

  /** `subject` is any whole number from 0. Every worker sees `value` as soon as this returns. */
  raise(subject: number, value: number): void {
    if (value <= this.highest(subject)) return;
    const position = subject * ROW_BYTES + this.#worker * CELL_BYTES;
    writeSync(this.#file, Float64Array.of(value, value), 0, CELL_BYTES, position);
  }

  /** 0 for a subject that was never raised. */
  highest(subject: number): number {
    const row = this.#row.fill(0);
    readSync(this.#file, row, 0, ROW_BYTES, subject * ROW_BYTES);
    let highest = 0;
    for (let cell = 0; cell < row.length; cell += 2) {
      if (row[cell] !== row[cell + 1]) return this.highest(subject);
      highest = Math.max(highest, row[cell]!);
    }
    return highest;
  }
}
