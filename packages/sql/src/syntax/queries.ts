import type { Expression, Limit, Ordering, Window } from './expressions.js';

/** A SELECT, or several combined by UNION, EXCEPT or INTERSECT. */
export type Query = Select | Compound;

interface QueryClauses {
  readonly with?: With;
  readonly orderBy?: readonly Ordering[];
  readonly limit?: Limit;
  readonly lock?: Lock;
}

export interface Select extends QueryClauses {
  readonly kind: 'select';
  readonly distinct: boolean;
  /** SQL_NO_CACHE, STRAIGHT_JOIN and the like. */
  readonly modifiers?: readonly string[];
  readonly items: readonly (SelectItem | Star)[];
  readonly from?: TableExpression;
  readonly where?: Expression;
  readonly groupBy?: readonly Ordering[];
  readonly rollup?: boolean;
  readonly having?: Expression;
  readonly windows?: readonly { readonly name: string; readonly window: Window }[];
}

/** Set operations, applied from left to right. INTERSECT binds tighter, so its chain is nested as one operand. */
export interface Compound extends QueryClauses {
  readonly kind: 'compound';
  readonly first: Query;
  readonly rest: readonly SetOperation[];
}

export interface SetOperation {
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly query: Query;
}

export interface SelectItem {
  readonly kind: 'item';
  readonly expression: Expression;
  /** The result column's name: the alias, or else the expression as written. */
  readonly name: string;
  readonly aliased: boolean;
}

export interface Star {
  readonly kind: 'star';
  readonly table?: string;
}

export interface With {
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface CommonTable {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly query: Query;
}

export interface Lock {
  readonly mode: 'UPDATE' | 'SHARE';
  readonly wait?: 'NOWAIT' | 'SKIP LOCKED';
}

export type TableExpression = TableReference | DerivedTable | Join;

export interface TableReference {
  readonly kind: 'table';
  readonly database?: string;
  readonly name: string;
  readonly alias?: string;
  readonly hints?: readonly IndexHint[];
}

export interface IndexHint {
  /** For example `FORCE INDEX` or `USE INDEX FOR ORDER BY`. */
  readonly action: string;
  readonly indexes: readonly string[];
}

export interface DerivedTable {
  readonly kind: 'derived';
  readonly query: Query;
  readonly alias: string;
  readonly columns?: readonly string[];
}

/** A comma is an INNER join without a condition. */
export interface Join {
  readonly kind: 'join';
  readonly type: 'INNER' | 'LEFT' | 'RIGHT' | 'STRAIGHT';
  readonly natural: boolean;
  readonly left: TableExpression;
  readonly right: TableExpression;
  readonly on?: Expression;
  readonly using?: readonly string[];
}
