import type { FETCH_NUM, FetchMode, Parameters, ParameterType, PreparedStatement, Row } from '@unstale/dbal';
import type { StatusKeeper } from './status.js';

/** TYPO3's `PreparedStatement`. The `PARAM_*` and `FETCH_*` constants come from `unstale/dbal`. */
export interface Typo3Statement {
  /** `parameter` is a position from 1, or a name such as `':uid'`. */
  bindValue(parameter: number | string, value: unknown, type?: ParameterType): this;
  bindValues(values: Parameters): this;
  /** Non-empty `params` replace the bound values, and a successful run clears them. `false` if it fails. */
  execute(params?: Parameters): Promise<boolean>;
  fetch(mode: typeof FETCH_NUM): unknown[] | false;
  fetch(mode?: FetchMode | 0): Row | false;
  fetchAll(mode: typeof FETCH_NUM): unknown[][];
  fetchAll(mode?: FetchMode | 0): Row[];
  seek(rowNumber: number): boolean;
  rowCount(): number;
  setFetchMode(mode: FetchMode): void;
  errorCode(): number;
  errorInfo(): [code: number, message: string];
  free(): void;
}

export function wrapStatement(statement: PreparedStatement, sql: string, status: StatusKeeper): Typo3Statement {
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
