import type { FETCH_NUM, FetchMode, Parameters, ParameterType, PreparedStatement, Row } from '@unstale/dbal';
import type { StatusTracker } from './status.js';

/** TYPO3's `PreparedStatement`. The `PARAM_*` and `FETCH_*` constants come from `unstale/dbal`. */
export interface Typo3Statement {
  /**
   * Binds a value for the next `execute`. `parameter` is a position from 1, or a name such as `':uid'`. `type` defaults
   * to `PARAM_AUTOTYPE`.
   *
   * @throws `INVALID_PARAMETER` if the value does not fit `type`, or if positions and names are mixed.
   */
  bindValue(parameter: number | string, value: unknown, type?: ParameterType): this;
  /** Calls `bindValue` for each member of an array (by position) or of an object (by name). */
  bindValues(values: Parameters): this;
  /**
   * Runs the statement, and resolves to whether that succeeded. Non-empty `params` replace the bound values, and a
   * success clears them.
   */
  execute(params?: Parameters): Promise<boolean>;
  /** Returns the next row as an array, or `false` after the last. */
  fetch(mode: typeof FETCH_NUM): unknown[] | false;
  /** Returns the next row, or `false` after the last. `mode` defaults to the one given to `setFetchMode`. */
  fetch(mode?: FetchMode | 0): Row | false;
  /** Returns the remaining rows as arrays. */
  fetchAll(mode: typeof FETCH_NUM): unknown[][];
  /** Returns the remaining rows. `mode` defaults to the one given to `setFetchMode`. */
  fetchAll(mode?: FetchMode | 0): Row[];
  /** Moves to a row, counted from 0, so that `fetch` returns it next. Returns `false` if there is no such row. */
  seek(rowNumber: number): boolean;
  /** The number of rows in the result. */
  rowCount(): number;
  /** Sets the mode that `fetch` and `fetchAll` use when given none. Default: `FETCH_ASSOC`. */
  setFetchMode(mode: FetchMode): void;
  /** MySQL's number for the failure of the last `execute`, on every engine; 0 after a success. */
  errorCode(): number;
  /** The error number and message of the last `execute`; `[0, '']` after a success. */
  errorInfo(): [code: number, message: string];
  /** Drops the result. The statement can be executed again. */
  free(): void;
}

export function wrapStatement(statement: PreparedStatement, sql: string, status: StatusTracker): Typo3Statement {
  return {
    bindValue(parameter, value, type) {
      statement.bindValue(parameter, value, type);
      return this;
    },
    bindValues(values) {
      statement.bindValues(values);
      return this;
    },
    execute: (params) =>
      status.record(sql, async () => ({ value: await statement.execute(params), affectedRows: statement.rowCount() })),
    fetch: statement.fetch.bind(statement),
    fetchAll: statement.fetchAll.bind(statement),
    seek: (rowNumber) => statement.seek(rowNumber),
    rowCount: () => statement.rowCount(),
    setFetchMode: (mode) => statement.setFetchMode(mode),
    errorCode: () => statement.errorCode(),
    errorInfo: () => statement.errorInfo(),
    free: () => statement.free(),
  };
}
