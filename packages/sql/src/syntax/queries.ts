import type { Expression, Limit, Ordering, Window } from './expressions.js';

/** A SELECT, or several combined by UNION, EXCEPT or INTERSECT. */
export type Query = Select | Compound;

interface QueryClauses {
  /** The WITH clause. */
  readonly with?: With;
  /** The ORDER BY terms. */
  readonly orderBy?: readonly Ordering[];
  /** The LIMIT clause. */
  readonly limit?: Limit;
  /** FOR UPDATE or LOCK IN SHARE MODE. */
  readonly lock?: Lock;
}

export interface Select extends QueryClauses {
  readonly kind: 'select';
  /** Whether it has DISTINCT. */
  readonly distinct: boolean;
  /** SQL_NO_CACHE, STRAIGHT_JOIN and the like. */
  readonly modifiers?: readonly string[];
  /** The select list. */
  readonly items: readonly (SelectItem | Star)[];
  /** The FROM clause, with its joins. */
  readonly from?: TableExpression;
  /** The WHERE condition. */
  readonly where?: Expression;
  /** The GROUP BY terms. */
  readonly groupBy?: readonly Ordering[];
  /** Whether it has WITH ROLLUP. */
  readonly rollup?: boolean;
  /** The HAVING condition. */
  readonly having?: Expression;
  /** The definitions of the WINDOW clause. */
  readonly windows?: readonly {
    /** The name by which OVER refers to it. */
    readonly name: string;
    /** Its definition. */
    readonly window: Window;
  }[];
}

/** Set operations, applied from left to right. INTERSECT binds tighter, so its chain is nested as one operand. */
export interface Compound extends QueryClauses {
  readonly kind: 'compound';
  /** The leftmost query. */
  readonly first: Query;
  /** Each further query, with the operator before it. */
  readonly rest: readonly SetOperation[];
}

export interface SetOperation {
  /** How the query's rows are combined with those before it. */
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  /** Whether it has ALL, which keeps duplicates. */
  readonly all: boolean;
  /** The query after the operator. */
  readonly query: Query;
}

export interface SelectItem {
  readonly kind: 'item';
  /** The selected value. */
  readonly expression: Expression;
  /** The result column's name: the alias, or else the expression as written. */
  readonly name: string;
  /** Whether `name` is an alias. */
  readonly aliased: boolean;
}

export interface Star {
  readonly kind: 'star';
  /** The `t` of `t.*`. */
  readonly table?: string;
}

export interface With {
  /** Whether it is WITH RECURSIVE. */
  readonly recursive: boolean;
  /** The common table expressions in order. */
  readonly tables: readonly CommonTable[];
}

export interface CommonTable {
  /** The name by which the statement refers to it. */
  readonly name: string;
  /** The column names after its name, if they are listed. */
  readonly columns?: readonly string[];
  /** The query that defines it. */
  readonly query: Query;
}

export interface Lock {
  /** An exclusive or a shared lock. */
  readonly mode: 'UPDATE' | 'SHARE';
  /** What to do about rows that are already locked. Absent to wait for them. */
  readonly wait?: 'NOWAIT' | 'SKIP LOCKED';
}

export type TableExpression = TableReference | DerivedTable | Join;

export interface TableReference {
  readonly kind: 'table';
  /** The `db` of `db.table`. */
  readonly database?: string;
  /** The name of the table, view or common table expression. */
  readonly name: string;
  /** Its alias, if it has one. */
  readonly alias?: string;
  /** Its USE, FORCE and IGNORE INDEX hints. */
  readonly hints?: readonly IndexHint[];
}

export interface IndexHint {
  /** For example `FORCE INDEX` or `USE INDEX FOR ORDER BY`. */
  readonly action: string;
  /** The index names in parentheses. */
  readonly indexes: readonly string[];
}

export interface DerivedTable {
  readonly kind: 'derived';
  /** The subquery in FROM. */
  readonly query: Query;
  /** The name by which the statement refers to it. */
  readonly alias: string;
  /** The column names after the alias, if they are listed. */
  readonly columns?: readonly string[];
}

/** A comma is an INNER join without a condition. */
export interface Join {
  readonly kind: 'join';
  /** The kind of join. `STRAIGHT` is STRAIGHT_JOIN. */
  readonly type: 'INNER' | 'LEFT' | 'RIGHT' | 'STRAIGHT';
  /** Whether it is a NATURAL join. */
  readonly natural: boolean;
  /** The tables before the join. */
  readonly left: TableExpression;
  /** The joined table. */
  readonly right: TableExpression;
  /** The ON condition. */
  readonly on?: Expression;
  /** The columns of `USING (…)`. */
  readonly using?: readonly string[];
}
