import { UnstaleError } from '@unstale/core';
import { fitsInSubquery, type HasUses, isRandomWithoutColumn, Use, uses } from './uses.js';

/** An operand up to this many characters is repeated rather than computed once. */
const SHORT = 300;
const LONGEST_REPEATED = 1_000_000;

type Body<Values extends readonly string[]> = (...names: { -readonly [Index in keyof Values]: string }) => string;

let depth = 0;

/**
 * Lets an expression use its operands many times. Short ones are repeated, which keeps the expression fit for an
 * index. Long ones are computed once in a subquery, so that nested calls do not multiply the text.
 *
 * `source` must cover everything that `values` and `body` contain, as both may end up in that subquery.
 */
export function share<const Values extends readonly string[]>(
  source: HasUses,
  values: Values,
  body: Body<Values>,
): string {
  const build = body as (...names: string[]) => string;
  // Aggregates and window functions belong to the query that they are written in.
  const mustStay = uses(source, Use.aggregate | Use.window) || isRandomWithoutColumn(source);
  const bound = mustStay ? [] : values.filter((value) => value.length > SHORT);
  return bound.length === 0 ? bounded(build(...values)) : bind(values, bound, build);
}

/**
 * For PostgreSQL text with subqueries of its own, whose tables must not capture the operands' names. All operands are
 * computed in a subquery. If that would change the meaning of one, `refuse` is called with its description.
 */
export function enclose<const Values extends readonly string[]>(
  source: HasUses,
  values: Values,
  refuse: (operand: string, advice: string) => never,
  body: Body<Values>,
): string {
  if (isRandomWithoutColumn(source))
    refuse('RAND() or UUID()', 'Join a column to the random value, or use MD5 or SHA2.');
  if (!fitsInSubquery(source)) refuse('a window function or COUNT(*)', 'Compute that in a derived table.');
  return bind(values, values, body as (...names: string[]) => string);
}

function bind(values: readonly string[], bound: readonly string[], body: (...names: string[]) => string): string {
  // The body may hold further subqueries of this kind, whose names must not hide ours.
  const alias = `_once${++depth}`;
  try {
    const positions = values.flatMap((value, at) => (bound.includes(value) ? [at] : []));
    const names = values.map((value, at) => (positions.includes(at) ? `${alias}._${at}` : value));
    const columns = positions.map((at) => `${values[at]} AS _${at}`);
    // OFFSET stops the planner from putting the operands back in at every use.
    return `(SELECT ${bounded(body(...names))} FROM (SELECT ${columns.join(', ')} LIMIT 1 OFFSET 0) AS ${alias})`;
  } finally {
    depth--;
  }
}

function bounded(sql: string): string {
  if (sql.length <= LONGEST_REPEATED) return sql;
  throw new UnstaleError(
    'SQL_TOO_DEEP',
    'Functions are nested so deeply that their translation passes 1 MB. Compute the inner part in a derived table.',
  );
}
