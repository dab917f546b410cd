import type { Query } from './queries.js';

/**
 * An expression in the tree that `parse` returns; `kind` tells which. Names are kept as written, without their quotes.
 * Operators, keywords and function names are upper case.
 */
export type Expression =
  | Literal
  | Parameter
  | ColumnReference
  | Variable
  | Keyword
  | DefaultValue
  | InsertedValue
  | Unary
  | Binary
  | Comparison
  | Logical
  | Is
  | Between
  | InList
  | Quantified
  | Like
  | Exists
  | Subquery
  | Row
  | Case
  | Cast
  | Collate
  | Interval
  | Call
  | Aggregate
  | Match;

/** `value` is the digits of a number, the unescaped text, or the hexadecimal digits of `binary`. TRUE is integer 1. */
export interface Literal {
  readonly kind: 'literal';
  readonly type: 'null' | 'integer' | 'decimal' | 'double' | 'text' | 'binary' | 'date' | 'datetime' | 'time';
  readonly value: string;
  /** It was written as TRUE or FALSE. */
  readonly truth?: boolean;
}

/** `index` counts from 0. Every use of one `:name` has the same index. */
export interface Parameter {
  readonly kind: 'parameter';
  readonly index: number;
  readonly name?: string;
}

export interface ColumnReference {
  readonly kind: 'column';
  readonly database?: string;
  readonly table?: string;
  readonly name: string;
}

/** `@name` or `@@name`; `name` includes the signs. With `value`, the assignment `@name := value`. */
export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
  readonly value?: Expression;
}

/** A bare word among a function's arguments: the DAY of `EXTRACT(DAY FROM d)`. */
export interface Keyword {
  readonly kind: 'keyword';
  readonly word: string;
}

/** `DEFAULT`, or `DEFAULT(column)`. */
export interface DefaultValue {
  readonly kind: 'default';
  readonly column?: ColumnReference;
}

/** `VALUES(column)` in ON DUPLICATE KEY UPDATE. */
export interface InsertedValue {
  readonly kind: 'inserted';
  readonly column: string;
}

export interface Unary {
  readonly kind: 'unary';
  readonly operator: '-' | '~' | 'NOT';
  readonly operand: Expression;
}

export interface Binary {
  readonly kind: 'binary';
  readonly operator: '+' | '-' | '*' | '/' | 'DIV' | '%' | '&' | '|' | '^' | '<<' | '>>';
  readonly left: Expression;
  readonly right: Expression;
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

export interface Comparison {
  readonly kind: 'comparison';
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** A chain of one operator is a single node, so a long one cannot overflow the stack. */
export interface Logical {
  readonly kind: 'logical';
  readonly operator: 'AND' | 'OR' | 'XOR';
  readonly operands: readonly Expression[];
}

export interface Is {
  readonly kind: 'is';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly test: 'NULL' | 'TRUE' | 'FALSE';
}

export interface Between {
  readonly kind: 'between';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
}

export interface InList {
  readonly kind: 'in';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly list: readonly Expression[];
}

/** A comparison with the rows of a subquery. `IN (SELECT …)` is `= ANY`, and `NOT IN` is `<> ALL`. */
export interface Quantified {
  readonly kind: 'quantified';
  readonly operator: ComparisonOperator;
  readonly quantifier: 'ANY' | 'ALL';
  readonly operand: Expression;
  readonly query: Query;
}

export interface Like {
  readonly kind: 'like';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly pattern: Expression;
  readonly escape?: Expression;
}

export interface Exists {
  readonly kind: 'exists';
  readonly query: Query;
}

export interface Subquery {
  readonly kind: 'subquery';
  readonly query: Query;
}

export interface Row {
  readonly kind: 'row';
  readonly items: readonly Expression[];
}

export interface Case {
  readonly kind: 'case';
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
  readonly otherwise?: Expression;
}

/** CAST, CONVERT and the BINARY operator. */
export interface Cast {
  readonly kind: 'cast';
  readonly operand: Expression;
  readonly target:
    'SIGNED' | 'UNSIGNED' | 'DECIMAL' | 'DOUBLE' | 'FLOAT' | 'CHAR' | 'BINARY' | 'DATE' | 'DATETIME' | 'TIME' | 'JSON';
  readonly length?: number;
  readonly scale?: number;
  readonly charset?: string;
}

export interface Collate {
  readonly kind: 'collate';
  readonly operand: Expression;
  readonly collation: string;
}

/** Only ever a function's argument: `d + INTERVAL 1 DAY` is read as `DATE_ADD(d, INTERVAL 1 DAY)`. */
export interface Interval {
  readonly kind: 'interval';
  readonly value: Expression;
  readonly unit: string;
}

/**
 * A scalar function, or with `over` a window function. Special forms become plain arguments:
 * `TRIM(LEADING a FROM b)` is TRIM(keyword, a, b), `EXTRACT(DAY FROM d)` is EXTRACT(keyword, d),
 * `POSITION(a IN b)` is LOCATE(a, b), `SUBSTRING(a FROM b FOR c)` is SUBSTRING(a, b, c), `a REGEXP b` is REGEXP(a, b).
 */
export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly over?: Window;
}

/** `COUNT(*)` has no arguments. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly name: string;
  readonly distinct: boolean;
  readonly args: readonly Expression[];
  readonly orderBy?: readonly Ordering[];
  readonly separator?: string;
  readonly limit?: Limit;
  readonly over?: Window;
}

export interface Match {
  readonly kind: 'match';
  readonly columns: readonly ColumnReference[];
  readonly against: Expression;
  readonly modifier?: string;
}

export interface Ordering {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface Limit {
  readonly count?: Literal | Parameter;
  readonly offset?: Literal | Parameter;
}

export interface Window {
  /** The named window that this one is, or builds on. */
  readonly base?: string;
  readonly partitionBy?: readonly Expression[];
  readonly orderBy?: readonly Ordering[];
  readonly frame?: { readonly unit: 'ROWS' | 'RANGE'; readonly start: FrameBound; readonly end: FrameBound };
}

/** Without a distance, PRECEDING and FOLLOWING are unbounded. */
export interface FrameBound {
  readonly side: 'PRECEDING' | 'FOLLOWING' | 'CURRENT ROW';
  readonly distance?: Expression;
}
