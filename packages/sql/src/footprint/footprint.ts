/**
 * Which rows and columns a statement reads and writes, as plain data. It holds what the text says: views, triggers,
 * cascades and defaults are applied by whoever turns it into tags. Names are the database's own.
 */
export interface Footprint {
  /** One for each use of a table or view, at any depth. */
  readonly reads: readonly TableRead[];
  readonly writes: readonly TableWrite[];
}

/** A bare parameter, by its index, or a bare literal. A parameter that is an array stands for its members. */
export type Operand = { readonly parameter: number } | { readonly literal: string | number | null };

/** `column = value`, or `column IN (values)`. */
export interface Condition {
  readonly column: string;
  readonly values: readonly Operand[];
}

/** A value that is stored in a column. */
export interface ColumnValue {
  readonly column: string;
  /** Absent for an expression or DEFAULT. */
  readonly value?: Operand | undefined;
}

export interface TableRead {
  readonly table: string;
  /** The columns that the statement uses, in any clause. */
  readonly columns: readonly string[] | 'all';
  /** Rows that fail one of these have no effect on the result. */
  readonly where: readonly Condition[];
  /** The statement could not be analysed, so `columns` and `where` assume the worst. */
  readonly opaque?: boolean;
}

export type TableWrite = TableInsert | TableUpdate | TableDelete | AnyWrite;

export interface TableInsert {
  readonly kind: 'insert';
  readonly table: string;
  /** Absent if a query gives them. A column that is not listed takes its default. */
  readonly rows?: readonly (readonly ColumnValue[])[] | undefined;
  /** What happens to a row that has the same unique key: it is deleted, or gets these values. */
  readonly onConflict?: 'replace' | readonly ColumnValue[] | undefined;
}

export interface TableUpdate {
  readonly kind: 'update';
  readonly table: string;
  /** Every updated row met all of these before the update. */
  readonly where: readonly Condition[];
  readonly set: readonly ColumnValue[];
}

export interface TableDelete {
  readonly kind: 'delete';
  readonly table: string;
  /** Every deleted row met all of these. */
  readonly where: readonly Condition[];
}

/** May insert, update or delete any row. */
export interface AnyWrite {
  readonly kind: 'any';
  readonly table: string;
}
