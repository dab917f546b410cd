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
  readonly replace: boolean;
  readonly ignore: boolean;
  readonly table: TableReference;
  readonly columns?: readonly string[];
  readonly rows?: readonly (readonly Expression[])[];
  readonly query?: Query;
  readonly onDuplicate?: readonly Assignment[];
  readonly returning?: readonly (SelectItem | Star)[];
}

export interface Assignment {
  readonly column: ColumnReference;
  readonly value: Expression;
}

interface RowSelection {
  readonly with?: With;
  readonly ignore: boolean;
  readonly from: TableExpression;
  readonly where?: Expression;
  readonly orderBy?: readonly Ordering[];
  readonly limit?: Limit;
}

export interface Update extends RowSelection {
  readonly kind: 'update';
  readonly assignments: readonly Assignment[];
}

export interface Delete extends RowSelection {
  readonly kind: 'delete';
  /** In the multi-table forms, the names or aliases in `from` that lose rows. */
  readonly targets?: readonly string[];
  readonly returning?: readonly (SelectItem | Star)[];
}

/** Returns the engine's own plan for the translated statement. */
export interface Explain {
  readonly kind: 'explain';
  readonly statement: DataStatement;
}
