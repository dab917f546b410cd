import type { QueryOptions } from './database.js';
import type { ColumnInfo, Parameters, Row } from './values.js';

/** For `bindValue`: the value must be `null`. */
export const PARAM_NULL = 0;
/** For `bindValue`: the value must be a safe integer or a BigInt. */
export const PARAM_INT = 1;
/** For `bindValue`: a number, BigInt or boolean is converted to a string. */
export const PARAM_STR = 2;
/** For `bindValue`: the value must be a boolean. */
export const PARAM_BOOL = 3;
/** For `bindValue`, and its default: the value is bound according to its JavaScript type. */
export const PARAM_AUTOTYPE = 4;

/** The default fetch mode: each row is an object, keyed by column name. */
export const FETCH_ASSOC = 2;
/** The fetch mode in which each row is an array, in column order. */
export const FETCH_NUM = 3;

/** One of the `PARAM_*` constants. */
export type ParameterType = 0 | 1 | 2 | 3 | 4;
/** Whether rows are fetched as objects or as arrays. */
export type FetchMode = typeof FETCH_ASSOC | typeof FETCH_NUM;

/**
 * A statement with bound values and a buffered result. Do not share one between concurrent callers. Creating one is
 * cheap, because the compiled SQL is shared.
 *
 * @example
 * const statement = db.prepare('SELECT * FROM pages WHERE pid = :pid');
 * await statement.execute({ pid: 3 });
 * for (let row; (row = statement.fetch()); ) console.log(row);
 */
export interface PreparedStatement<Result = Row> {
  /**
   * Binds a value for the next `execute`. `parameter` is a position from 1, or a name with or without its colon. `type`
   * defaults to `PARAM_AUTOTYPE`.
   *
   * @throws `INVALID_PARAMETER` if the value does not fit `type`, or if positions and names are mixed.
   */
  bindValue(parameter: number | string, value: unknown, type?: ParameterType): this;
  /** Calls `bindValue` for each member of an array (by position) or of an object (by name). */
  bindValues(values: Parameters): this;
  /**
   * Runs the statement and buffers its result. Non-empty `params` replace the bound values. A success clears the bound
   * values. A failure rejects with the same codes as `db.query` and `db.execute`.
   */
  execute(params?: Parameters, options?: QueryOptions): Promise<true>;
  /** Returns the next row as an array, or `false` after the last. */
  fetch(mode: typeof FETCH_NUM): unknown[] | false;
  /** Returns the next row, or `false` after the last. `mode` defaults to the one given to `setFetchMode`. */
  fetch(mode?: FetchMode | 0): Result | false;
  /** Returns the remaining rows as arrays. */
  fetchAll(mode: typeof FETCH_NUM): unknown[][];
  /** Returns the remaining rows. `mode` defaults to the one given to `setFetchMode`. */
  fetchAll(mode?: FetchMode | 0): Result[];
  /** Moves to a row, counted from 0, so that `fetch` returns it next. Returns `false` if there is no such row. */
  seek(rowNumber: number): boolean;
  /** The number of rows in the result, or the number that a write affected. */
  rowCount(): number;
  /** The result's columns; none for a write. */
  columns(): ColumnInfo[];
  /** The first AUTO_INCREMENT id that the last `execute` generated, or 0. */
  insertId(): number | bigint;
  /** Sets the mode that `fetch` and `fetchAll` use when given none. Default: `FETCH_ASSOC`. */
  setFetchMode(mode: FetchMode): void;
  /** MySQL's number for the failure of the last `execute`, on every engine; 0 after a success. */
  errorCode(): number;
  /** The error number and message of the last `execute`; `[0, '']` after a success. */
  errorInfo(): [code: number, message: string];
  /** Drops the result. The statement can be executed again. */
  free(): void;
}
