import type { ColumnInfo, Row } from '@unstale/dbal';

/** A buffered result, to be read with `sql_fetch_assoc` and its siblings. */
export interface Typo3Result {
  readonly num_rows: number;
  readonly field_count: number;
}

export class BufferedResult implements Typo3Result {
  #rows: readonly unknown[][];
  #position = 0;
  #freed = false;

  constructor(
    readonly columns: readonly ColumnInfo[],
    rows: readonly unknown[][],
  ) {
    this.#rows = rows;
  }

  /** `undefined` for anything but a result that is still open, such as the `false` of a failed query. */
  static open(handle: unknown): BufferedResult | undefined {
    return handle instanceof BufferedResult && !handle.#freed ? handle : undefined;
  }

  get num_rows(): number {
    return this.#rows.length;
  }

  get field_count(): number {
    return this.columns.length;
  }

  nextList(): unknown[] | false {
    return this.#position < this.#rows.length ? [...this.#rows[this.#position++]!] : false;
  }

  /** Of two columns with one name, the later wins. */
  nextRow(): Row | false {
    const values = this.nextList();
    return values && Object.fromEntries(this.columns.map(({ name }, index) => [name, values[index]]));
  }

  remainingRows(): Row[] {
    const rows: Row[] = [];
    for (let row; (row = this.nextRow());) rows.push(row);
    return rows;
  }

  seek(rowNumber: number): boolean {
    const exists = Number.isInteger(rowNumber) && rowNumber >= 0 && rowNumber < this.#rows.length;
    if (exists) this.#position = rowNumber;
    return exists;
  }

  free(): true {
    this.#rows = [];
    return (this.#freed = true);
  }
}
