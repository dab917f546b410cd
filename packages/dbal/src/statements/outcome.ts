import type { CacheOutcome } from '../api/observation.js';
import type { Row, WriteResult } from '../api/values.js';
import type { DriverResult } from '../drivers/driver.js';
import { type ObjectMaker, toObjects } from '../rows/objects.js';

/** What a statement gave, before it takes the form that the caller asked for. */
export interface Outcome extends DriverResult {
  readonly cache?: CacheOutcome;
  /** A faster way to objects, for these very columns. */
  readonly toObjects?: ObjectMaker | undefined;
}

export function toRows(outcome: Outcome): Row[] {
  return outcome.toObjects ? outcome.toObjects(outcome.rows) : toObjects(outcome.columns, outcome.rows);
}

export function toWriteResult({ affectedRows = 0, insertId = 0 }: Outcome): WriteResult {
  return { affectedRows, insertId };
}

export function rowCountOf({ columns, rows, affectedRows = 0 }: Outcome): number {
  return columns.length > 0 ? rows.length : affectedRows;
}
