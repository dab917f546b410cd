import type Sqlite from 'better-sqlite3';
import { BATCH_BYTES, sizeOf } from '../../rows/batch.js';
import type { DriverResult } from '../driver.js';
import { toInteger } from '../settings.js';

/** A query's rows in batches. It cannot start again as `SqliteStatement` does, so it reads every integer exactly. */
export function* batchesOf(statement: Sqlite.Statement, values: readonly unknown[]): Generator<DriverResult, void> {
  const columns = statement.columns().map(({ name, type }) => ({ name, type: type?.toLowerCase() }));
  let rows: unknown[][] = [];
  let bytes = 0;
  for (const row of statement.raw(true).safeIntegers(true).iterate(values) as Iterable<unknown[]>) {
    for (let at = 0; at < row.length; at++) if (typeof row[at] === 'bigint') row[at] = toInteger(row[at] as bigint);
    rows.push(row);
    if ((bytes += sizeOf(row)) < BATCH_BYTES) continue;
    yield { columns, rows };
    [rows, bytes] = [[], 0];
  }
  yield { columns, rows };
}
