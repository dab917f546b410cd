import type { CacheOutcome } from '../api/observation.js';
import type { WriteResult } from '../api/values.js';
import type { DriverResult } from '../drivers/driver.js';

/** What a statement gave, before it takes the form that the caller asked for. */
export interface Outcome extends DriverResult {
  readonly cache?: CacheOutcome;
}

export function toWriteResult({ affectedRows = 0, insertId = 0 }: Outcome): WriteResult {
  return { affectedRows, insertId };
}

export function rowCountOf({ columns, rows, affectedRows = 0 }: Outcome): number {
  return columns.length > 0 ? rows.length : affectedRows;
}
