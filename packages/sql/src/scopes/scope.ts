import type { Column, Table } from '../schema/schema.js';
import type { ColumnReference, Expression, Join, Ordering, Query, TableExpression } from '../syntax/index.js';

/** Something in a FROM clause that has columns. */
export interface Source {
  /** What qualifies its columns: the alias, or else the table's name. */
  readonly name: string;
  /** What a table or CTE is called in the database or in its WITH clause. */
  readonly realName: string;
  /** The `db` of `db.table`. */
  readonly database?: string;
  readonly table?: Table;
  /** The query that gives the types of a derived table's or CTE's columns. */
  readonly query?: Query;
  /** Absent when they are not known. */
  readonly columns?: readonly SourceColumn[];
  /** The query or write whose FROM clause this is in. */
  readonly owner: object;
  /** An outer join may fill its columns with NULL. */
  optional: boolean;
}

export interface SourceColumn {
  readonly name: string;
  /** Differs from `name` where an engine could not take that. */
  readonly sqlName: string;
  readonly position: number;
  readonly column?: Column;
}

export interface ResolvedColumn {
  readonly source: Source;
  readonly column: SourceColumn;
}

/** A column of a query's result. */
export interface Output {
  readonly name: string;
  /** Unique within the query, and short enough for every engine. */
  readonly sqlName: string;
  readonly expression: Expression;
}

/** A query's result columns and FROM tables, after name resolution. */
export interface QueryShape {
  /** With each `*` expanded. One that cannot be stays as a column named `*`, and makes the shape `open`. */
  readonly outputs: readonly Output[];
  readonly open: boolean;
  readonly sources: readonly Source[];
  /** With positions and aliases replaced by the expressions that they stand for. */
  groupBy?: readonly Ordering[];
  orderBy?: readonly Ordering[];
}

/** What every name in a statement refers to. A column that is in neither map belongs to a table of unknown columns. */
export interface Scopes {
  readonly columns: Map<ColumnReference, ResolvedColumn>;
  readonly aliases: Map<ColumnReference, Expression>;
  readonly sources: Map<TableExpression, Source>;
  readonly shapes: Map<Query, QueryShape>;
  /** USING and NATURAL, as plain conditions. */
  readonly conditions: Map<Join, Expression | undefined>;
  /** The queries of CTEs that read themselves. */
  readonly recursive: Set<Query>;
}

/** The names that are visible at one place. */
export interface Scope {
  readonly parent?: Scope;
  readonly sources: readonly Source[];
  /** What `*` and bare names see: the columns of USING and NATURAL joins appear once. */
  readonly visible: readonly ResolvedColumn[];
  readonly commonTables?: CommonTables;
  /** The select list, in the clauses that may use its aliases. */
  readonly outputs?: readonly Output[];
  readonly aliasesInSubqueriesOnly?: boolean;
  /** Whether an alias hides a column of the same name. */
  readonly prefersAlias?: (name: string) => boolean;
}

export interface CommonTables {
  readonly name: string;
  readonly query: Query;
  readonly columnNames?: readonly string[];
  /** True while its own body is being resolved. */
  pending: boolean;
  readonly previous?: CommonTables;
}

export function sameName(a: string, b: string): boolean {
  if (a === b || a.length !== b.length) return a === b;
  const [first, other] = [a.charCodeAt(0), b.charCodeAt(0)];
  // Most names already differ in their first letter.
  return ((first | 32) === (other | 32) || first > 127 || other > 127) && a.toLowerCase() === b.toLowerCase();
}

/** The leftmost SELECT, which names the columns of a set operation. */
export function firstSelect(query: Query): Query {
  return query.kind === 'select' ? query : firstSelect(query.first);
}

/** `scope` with the aliases of a select list. */
export function withOutputs(
  scope: Scope,
  outputs: readonly Output[],
  prefersAlias?: Scope['prefersAlias'],
  aliasesInSubqueriesOnly = false,
): Scope {
  const { parent, commonTables, sources, visible } = scope;
  return { parent, commonTables, sources, visible, outputs, prefersAlias, aliasesInSubqueriesOnly };
}
