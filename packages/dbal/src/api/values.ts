/**
 * An array for `?` placeholders, an object for `:name` ones. A value is a string, number, BigInt, boolean, Date, Buffer
 * or null, or within `IN (…)` an array of those.
 */
export type Parameters = readonly unknown[] | object;

/** Integers are numbers (BigInt beyond 2^53), decimals and dates text, binary data Buffers, truth values 0 and 1. */
export type Row = Record<string, unknown>;

export interface WriteResult {
  /** For an UPDATE, the rows that matched, whether or not a value changed. */
  affectedRows: number;
  /** The first id that the statement generated; 0 if its table has no AUTO_INCREMENT column. */
  insertId: number | bigint;
}

export interface ColumnInfo {
  readonly name: string;
  /** MySQL's name for the type, such as `int`, `varchar` or `datetime`, where it is known. */
  readonly type: string | undefined;
}
