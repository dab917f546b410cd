/** What an expression's SQL may contain that limits how it can be moved or rounded. Each is one bit of `Uses`. */
export const Use = {
  nothing: 0,
  /** A column, outside any subquery. */
  column: 1,
  /** An aggregate of the query that the expression is written in. */
  aggregate: 2,
  /** An aggregate that reads no column, such as COUNT(*). In a subquery it would count the subquery's rows. */
  aggregateWithoutColumn: 4,
  window: 8,
  /** A function that gives a new value at each call, such as RAND(). */
  random: 16,
  /** A division, which leaves a rounding error where decimals are doubles. */
  division: 32,
} as const;

/** A set of `Use` bits. */
export type Uses = number;

/** An operand, or a function call on behalf of all its operands. */
export interface HasUses {
  readonly uses?: Uses;
}

/** Generated SQL with the facts that later code needs, so that nobody has to search the text for them. */
export interface Fragment extends HasUses {
  readonly sql: string;
}

/** Whether it has at least one of the `wanted` bits. */
export function uses(source: HasUses, wanted: Uses): boolean {
  return ((source.uses ?? Use.nothing) & wanted) !== 0;
}

/** The engines run a subquery that names no outer column only once, so all rows would share one random value. */
export function isRandomWithoutColumn(source: HasUses): boolean {
  return uses(source, Use.random) && !uses(source, Use.column);
}

/** For SQL built from any of the operands. A column in one operand does not make another's RAND() safe to move. */
export function combinedUses(operands: readonly HasUses[]): Uses {
  const all = operands.reduce<Uses>((found, operand) => found | (operand.uses ?? Use.nothing), Use.nothing);
  return operands.some(isRandomWithoutColumn) ? all & ~Use.column : all;
}

/** In PostgreSQL, an aggregate of a column still belongs to the outer query when it is moved into a subquery. */
export function fitsInSubquery(source: HasUses): boolean {
  return !uses(source, Use.window | Use.aggregateWithoutColumn);
}

/** What is left after a move into a PostgreSQL subquery: an aggregate that could be moved once can be moved again. */
export function usesInSubquery(source: HasUses): Uses {
  return (source.uses ?? Use.nothing) & (fitsInSubquery(source) ? ~Use.aggregate : ~Use.nothing);
}
