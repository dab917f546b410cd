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
  /** The type that the literal has as written. */
  readonly type: 'null' | 'integer' | 'decimal' | 'double' | 'text' | 'binary' | 'date' | 'datetime' | 'time';
  /** The digits of a number, the unescaped text, or the hexadecimal digits of `binary`. */
  readonly value: string;
  /** It was written as TRUE or FALSE. */
  readonly truth?: boolean;
}

/** `index` counts from 0. Every use of one `:name` has the same index. */
export interface Parameter {
  readonly kind: 'parameter';
  /** Its position among the statement's parameters, from 0. */
  readonly index: number;
  /** Without the colon. Absent for `?`. */
  readonly name?: string;
}

export interface ColumnReference {
  readonly kind: 'column';
  /** The `db` of `db.table.column`. */
  readonly database?: string;
  /** The table or alias before the dot. */
  readonly table?: string;
  /** The column's name. */
  readonly name: string;
}

/** `@name` or `@@name`; `name` includes the signs. With `value`, the assignment `@name := value`. */
export interface Variable {
  readonly kind: 'variable';
  /** The name, with its `@` or `@@`. */
  readonly name: string;
  /** The value after `:=`. */
  readonly value?: Expression;
}

/** A bare word among a function's arguments: the DAY of `EXTRACT(DAY FROM d)`. */
export interface Keyword {
  readonly kind: 'keyword';
  /** The word in upper case. */
  readonly word: string;
}

/** `DEFAULT`, or `DEFAULT(column)`. */
export interface DefaultValue {
  readonly kind: 'default';
  /** The column of `DEFAULT(column)`. */
  readonly column?: ColumnReference;
}

/** `VALUES(column)` in ON DUPLICATE KEY UPDATE. */
export interface InsertedValue {
  readonly kind: 'inserted';
  /** The column whose new value is meant. */
  readonly column: string;
}

export interface Unary {
  readonly kind: 'unary';
  /** Negation, bitwise inversion or logical NOT. */
  readonly operator: '-' | '~' | 'NOT';
  /** What follows the operator. */
  readonly operand: Expression;
}

export interface Binary {
  readonly kind: 'binary';
  /** The arithmetic or bit operator. */
  readonly operator: '+' | '-' | '*' | '/' | 'DIV' | '%' | '&' | '|' | '^' | '<<' | '>>';
  /** The left operand. */
  readonly left: Expression;
  /** The right operand. */
  readonly right: Expression;
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

export interface Comparison {
  readonly kind: 'comparison';
  /** The operator. `!=` is read as `<>`. */
  readonly operator: ComparisonOperator;
  /** The left operand. */
  readonly left: Expression;
  /** The right operand. */
  readonly right: Expression;
}

/** A chain of one operator is a single node, so a long one cannot overflow the stack. */
export interface Logical {
  readonly kind: 'logical';
  /** The operator between all the operands. */
  readonly operator: 'AND' | 'OR' | 'XOR';
  /** Two or more conditions. */
  readonly operands: readonly Expression[];
}

export interface Is {
  readonly kind: 'is';
  /** Whether it is IS NOT. */
  readonly negated: boolean;
  /** The value that is tested. */
  readonly operand: Expression;
  /** What it is tested for. */
  readonly test: 'NULL' | 'TRUE' | 'FALSE';
}

export interface Between {
  readonly kind: 'between';
  /** Whether it is NOT BETWEEN. */
  readonly negated: boolean;
  /** The value that is tested. */
  readonly operand: Expression;
  /** The lower bound, inclusive. */
  readonly low: Expression;
  /** The upper bound, inclusive. */
  readonly high: Expression;
}

export interface InList {
  readonly kind: 'in';
  /** Whether it is NOT IN. */
  readonly negated: boolean;
  /** The value that is looked for. */
  readonly operand: Expression;
  /** The values in parentheses. */
  readonly list: readonly Expression[];
}

/** A comparison with the rows of a subquery. `IN (SELECT …)` is `= ANY`, and `NOT IN` is `<> ALL`. */
export interface Quantified {
  readonly kind: 'quantified';
  /** The comparison with each row. */
  readonly operator: ComparisonOperator;
  /** Whether it must hold for one row or for all. */
  readonly quantifier: 'ANY' | 'ALL';
  /** The value on the left. */
  readonly operand: Expression;
  /** The subquery. */
  readonly query: Query;
}

export interface Like {
  readonly kind: 'like';
  /** Whether it is NOT LIKE. */
  readonly negated: boolean;
  /** The text that is tested. */
  readonly operand: Expression;
  /** The pattern, with `%` and `_` as wildcards. */
  readonly pattern: Expression;
  /** The character after ESCAPE. */
  readonly escape?: Expression;
}

export interface Exists {
  readonly kind: 'exists';
  /** The subquery that is tested for a row. */
  readonly query: Query;
}

export interface Subquery {
  readonly kind: 'subquery';
  /** The query in parentheses. */
  readonly query: Query;
}

export interface Row {
  readonly kind: 'row';
  /** The values of `(a, b)`. */
  readonly items: readonly Expression[];
}

export interface Case {
  readonly kind: 'case';
  /** The `x` of `CASE x WHEN …`. Absent if the branches have conditions. */
  readonly operand?: Expression;
  /** The WHEN clauses in order. */
  readonly branches: readonly {
    /** The condition, or the value that `operand` is compared with. */
    readonly when: Expression;
    /** The value after THEN. */
    readonly result: Expression;
  }[];
  /** The value after ELSE. */
  readonly otherwise?: Expression;
}

/** CAST, CONVERT and the BINARY operator. */
export interface Cast {
  readonly kind: 'cast';
  /** The value to convert. */
  readonly operand: Expression;
  /** The type to convert to. */
  readonly target:
    'SIGNED' | 'UNSIGNED' | 'DECIMAL' | 'DOUBLE' | 'FLOAT' | 'CHAR' | 'BINARY' | 'DATE' | 'DATETIME' | 'TIME' | 'JSON';
  /** The first number in the type's parentheses. */
  readonly length?: number;
  /** The digits after the point, as in `DECIMAL(10, 2)`. */
  readonly scale?: number;
  /** The character set, if one is given. */
  readonly charset?: string;
}

export interface Collate {
  readonly kind: 'collate';
  /** The text before COLLATE. */
  readonly operand: Expression;
  /** The collation's name. */
  readonly collation: string;
}

/** Only ever a function's argument: `d + INTERVAL 1 DAY` is read as `DATE_ADD(d, INTERVAL 1 DAY)`. */
export interface Interval {
  readonly kind: 'interval';
  /** The number of units. */
  readonly value: Expression;
  /** The unit, such as `DAY` or `HOUR_MINUTE`. */
  readonly unit: string;
}

/**
 * A scalar function, or with `over` a window function. Special forms become plain arguments:
 * `TRIM(LEADING a FROM b)` is TRIM(keyword, a, b), `EXTRACT(DAY FROM d)` is EXTRACT(keyword, d),
 * `POSITION(a IN b)` is LOCATE(a, b), `SUBSTRING(a FROM b FOR c)` is SUBSTRING(a, b, c), `a REGEXP b` is REGEXP(a, b).
 */
export interface Call {
  readonly kind: 'call';
  /** The function's name in upper case. */
  readonly name: string;
  /** The arguments in order. */
  readonly args: readonly Expression[];
  /** The window after OVER. */
  readonly over?: Window;
}

/** `COUNT(*)` has no arguments. */
export interface Aggregate {
  readonly kind: 'aggregate';
  /** The function's name in upper case. */
  readonly name: string;
  /** Whether it has DISTINCT. */
  readonly distinct: boolean;
  /** The arguments in order. */
  readonly args: readonly Expression[];
  /** The ORDER BY inside the parentheses, as in GROUP_CONCAT. */
  readonly orderBy?: readonly Ordering[];
  /** The SEPARATOR of GROUP_CONCAT. */
  readonly separator?: string;
  /** The LIMIT inside the parentheses. */
  readonly limit?: Limit;
  /** The window after OVER. */
  readonly over?: Window;
}

export interface Match {
  readonly kind: 'match';
  /** The columns of `MATCH (…)`. */
  readonly columns: readonly ColumnReference[];
  /** The search text. */
  readonly against: Expression;
  /** The words after the search text, such as `IN BOOLEAN MODE`. */
  readonly modifier?: string;
}

export interface Ordering {
  /** What is sorted or grouped by. */
  readonly expression: Expression;
  /** Whether it has DESC. */
  readonly descending: boolean;
}

export interface Limit {
  /** The most rows to return. */
  readonly count?: Literal | Parameter;
  /** The number of rows to skip. */
  readonly offset?: Literal | Parameter;
}

export interface Window {
  /** The named window that this one is, or builds on. */
  readonly base?: string;
  /** The PARTITION BY terms. */
  readonly partitionBy?: readonly Expression[];
  /** The ORDER BY terms. */
  readonly orderBy?: readonly Ordering[];
  /** The ROWS or RANGE clause. */
  readonly frame?: {
    /** Whether distances count rows, or differences in the ordering value. */
    readonly unit: 'ROWS' | 'RANGE';
    /** Where the frame starts. */
    readonly start: FrameBound;
    /** Where the frame ends. */
    readonly end: FrameBound;
  };
}

/** Without a distance, PRECEDING and FOLLOWING are unbounded. */
export interface FrameBound {
  /** Where the bound lies, seen from the current row. */
  readonly side: 'PRECEDING' | 'FOLLOWING' | 'CURRENT ROW';
  /** The `n` of `n PRECEDING` or `n FOLLOWING`. Absent for UNBOUNDED. */
  readonly distance?: Expression;
}
