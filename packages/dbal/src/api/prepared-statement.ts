import type { QueryOptions } from './database.js';
import type { ColumnInfo, Parameters, Row } from './values.js';

export const PARAM_NULL = 0;
export const PARAM_INT = 1;
export const PARAM_STR = 2;
export const PARAM_BOOL = 3;
export const PARAM_AUTOTYPE = 4;

export const FETCH_ASSOC = 2;
export const FETCH_NUM = 3;

export type ParameterType = 0 | 1 | 2 | 3 | 4;
export type FetchMode = typeof FETCH_ASSOC | typeof FETCH_NUM;

/**
 * A statement with bound values and a buffered result. It belongs to one caller at a time; making one costs nothing,
 * as the compiled form is shared.
 *
 * @example
 * const statement = db.prepare('SELECT * FROM pages WHERE pid = :pid');
 * await statement.execute({ pid: 3 });
 * for (let row; (row = statement.fetch()); ) console.log(row);
 */
export interface PreparedStatement<Result = Row> {
  /** `parameter` is a position from 1, or a name with or without its colon. */
  bindValue(parameter: number | string, value: unknown, type?: ParameterType): this;
  bindValues(values: Parameters): this;
  /** Non-empty `params` replace the bound values. A successful run clears them; a failed one rejects. */
  execute(params?: Parameters, options?: QueryOptions): Promise<true>;
  /** The next row, or `false` after the last. */
  fetch(mode: typeof FETCH_NUM): unknown[] | false;
  fetch(mode?: FetchMode | 0): Result | false;
  /** The rows not fetched yet. */
  fetchAll(mode: typeof FETCH_NUM): unknown[][];
  fetchAll(mode?: FetchMode | 0): Result[];
  /** Makes the row with this number, from 0, the next. `false` if there is no such row. */
  seek(rowNumber: number): boolean;
  /** The rows in the result, or those affected by a write. */
  rowCount(): number;
  /** The result's columns; none for a write. */
  columns(): ColumnInfo[];
  insertId(): number | bigint;
  setFetchMode(mode: FetchMode): void;
  /** MySQL's number for the failure of the last `execute`, on every engine; 0 after a success. */
  errorCode(): number;
  errorInfo(): [code: number, message: string];
  /** Drops the result. The statement can be executed again. */
  free(): void;
}
