import type { DdlStatement } from './ddl.js';
import type { ColumnReference, Expression, Limit, Ordering } from './expressions.js';
import type { Query, SelectItem, Star, TableExpression, TableReference, With } from './queries.js';

/** The tree that `parse` returns; `kind` tells which statement it is. */
export type Statement = DataStatement | Explain | DdlStatement;
export type DataStatement = Query | Write;
export type Write = Insert | Update | Delete;

/** INSERT and REPLACE. The `SET a = 1` form is read as columns and one row. Has either `rows` or `query`. */
export interface Insert {
  readonly kind: 'insert';
  /** Whether it is REPLACE. */
  readonly replace: boolean;
  /** Whether it has IGNORE. */
  readonly ignore: boolean;
  /** The table to insert into. */
  readonly table: TableReference;
  /** The columns that get values, if they are listed. */
  readonly columns?: readonly string[];
  /** The rows after VALUES. */
  readonly rows?: readonly (readonly Expression[])[];
  /** The query of INSERT … SELECT. */
  readonly query?: Query;
  /** The assignments of ON DUPLICATE KEY UPDATE. */
  readonly onDuplicate?: readonly Assignment[];
  /** The RETURNING list. */
  readonly returning?: readonly (SelectItem | Star)[];
}

export interface Assignment {
  /** The column to set. */
  readonly column: ColumnReference;
  /** Its new value. */
  readonly value: Expression;
}

interface RowSelection {
  /** The WITH clause. */
  readonly with?: With;
  /** Whether it has IGNORE. */
  readonly ignore: boolean;
  /** The table, with any joins. */
  readonly from: TableExpression;
  /** The WHERE condition. */
  readonly where?: Expression;
  /** The ORDER BY terms. */
  readonly orderBy?: readonly Ordering[];
  /** The LIMIT clause. */
  readonly limit?: Limit;
}

export interface Update extends RowSelection {
  readonly kind: 'update';
  /** The assignments after SET, in order. */
  readonly assignments: readonly Assignment[];
}

export interface Delete extends RowSelection {
  readonly kind: 'delete';
  /** In the multi-table forms, the names or aliases in `from` that lose rows. */
  readonly targets?: readonly string[];
  /** The RETURNING list. */
  readonly returning?: readonly (SelectItem | Star)[];
}

/** Returns the engine's own plan for the translated statement. */
export interface Explain {
  readonly kind: 'explain';
  /** The statement to explain. */
  readonly statement: DataStatement;
}
