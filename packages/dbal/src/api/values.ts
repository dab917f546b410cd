/**
 * An array for `?` placeholders, an object for `:name` ones. A value is a string, number, BigInt, boolean, Date, Buffer
 * or null, or within `IN (…)` an array of those.
 */
export type Parameters = readonly unknown[] | object;

/**
 * One row, by column name. Integers are numbers (BigInt beyond 2^53), decimals and dates are strings, binary data is a
 * Buffer, and booleans are 0 and 1.
 */
export type Row = Record<string, unknown>;

/** What a write resolves to. */
export interface WriteResult {
  /** The number of rows written. An UPDATE counts the rows that matched, whether or not a value changed. */
  affectedRows: number;
  /** The first id that the statement generated; 0 if its table has no AUTO_INCREMENT column. */
  insertId: number | bigint;
}

/** One column of a result. */
export interface ColumnInfo {
  /** The column's name or alias. */
  readonly name: string;
  /** MySQL's name for the type, such as `int`, `varchar` or `datetime`, where it is known. */
  readonly type: string | undefined;
}
