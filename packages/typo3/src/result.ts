import type { ColumnInfo, Row } from '@unstale/dbal';

/** A buffered result, to be read with `sql_fetch_assoc` and its siblings. */
export interface Typo3Result {
  /** The number of rows. */
  readonly num_rows: number;
  /** The number of columns. */
  readonly field_count: number;
}

export class BufferedResult implements Typo3Result {
  #rows: readonly unknown[][];
  #position = 0;
  #freed = false;

  constructor(
    /** The columns' names and types. */
    readonly columns: readonly ColumnInfo[],
    rows: readonly unknown[][],
  ) {
    this.#rows = rows;
  }

  /** `undefined` for anything but a result that is still open, such as the `false` of a failed query. */
  static open(handle: unknown): BufferedResult | undefined {
    return handle instanceof BufferedResult && !handle.#freed ? handle : undefined;
  }

  /** The number of rows; 0 after `free`. */
  get num_rows(): number {
    return this.#rows.length;
  }

  /** The number of columns. */
  get field_count(): number {
    return this.columns.length;
  }

  /** The next row as an array, or `false` after the last. */
  nextList(): unknown[] | false {
    return this.#position < this.#rows.length ? [...this.#rows[this.#position++]!] : false;
  }

  /** The next row as an object, or `false` after the last. Of two columns with one name, the later wins. */
  nextRow(): Row | false {
    const values = this.nextList();
    return values && Object.fromEntries(this.columns.map(({ name }, index) => [name, values[index]]));
  }

  /** Fetches all the rows that are left. */
  remainingRows(): Row[] {
    const rows: Row[] = [];
    for (let row; (row = this.nextRow());) rows.push(row);
    return rows;
  }

  /** Moves to a row, counted from 0. Returns `false` if there is no such row. */
  seek(rowNumber: number): boolean {
    const exists = Number.isInteger(rowNumber) && rowNumber >= 0 && rowNumber < this.#rows.length;
    if (exists) this.#position = rowNumber;
    return exists;
  }

  /** Drops the rows, after which `open` returns `undefined` for this result. */
  free(): true {
    this.#rows = [];
    return (this.#freed = true);
  }
}
