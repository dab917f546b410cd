import type { Counts } from './counters.js';

export interface WorkerOptions {
  readonly scenario: string;
  readonly setup: unknown;
  readonly marksPath: string;
  readonly index: number;
  readonly serial: number;
  readonly seed: number;
}

export type WorkerCommand = 'crash' | 'measure' | 'stop';

/** Totals since the worker started. */
export interface Report {
  readonly counts: Counts;
  readonly findings: readonly string[];
  /** Bytes in use after a collection, once for each `measure`. */
  readonly memory: readonly number[];
}
