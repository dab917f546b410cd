import type Sqlite from 'better-sqlite3';
import type { DriverResult } from '../driver.js';
import { toInteger } from '../settings.js';

/**
 * Reading every integer as a BigInt is slow, and reading it as a number rounds the large ones. So a read takes
 * numbers until it meets one that may have been rounded, and is then run again, and from then on, with BigInts.
 */
export class SqliteStatement {
  readonly #statement: Sqlite.Statement;
  readonly #columns: DriverResult['columns'] | undefined;
  #exact: boolean;

  constructor(statement: Sqlite.Statement) {
    this.#statement = statement;
    this.#exact = !statement.reader || !statement.readonly;
    statement.safeIntegers(this.#exact);
    if (!statement.reader) return;
    statement.raw(true);
    this.#columns = statement.columns().map(({ name, type }) => ({ name, type: type?.toLowerCase() }));
  }

  run(values: readonly unknown[]): DriverResult {
    const columns = this.#columns;
    if (!columns) {
      const { changes, lastInsertRowid } = this.#statement.run(values);
      return { columns: [], rows: [], affectedRows: changes, insertId: toInteger(lastInsertRowid as bigint) };
    }
    if (!this.#exact) {
      const rows = this.#all(values);
      if (!mayBeRounded(rows)) return { columns, rows };
      this.#exact = true;
      this.#statement.safeIntegers(true);
    }
    const rows = this.#all(values).map((row) =>
      row.map((value) => (typeof value === 'bigint' ? toInteger(value) : value)),
    );
    return { columns, rows, affectedRows: this.#statement.readonly ? 0 : rows.length };
  }

  /** Arguments are bound faster than the members of an array, but only so many fit on the stack. */
  #all(values: readonly unknown[]): unknown[][] {
    return (values.length < 100 ? this.#statement.all(...values) : this.#statement.all(values)) as unknown[][];
  }
}

function mayBeRounded(rows: readonly unknown[][]): boolean {
  for (const row of rows) {
    for (const value of row) if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) return true;
  }
  return false;
}
