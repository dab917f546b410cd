import { unsupported } from '../errors.js';

const SHORT = 300;
const LONGEST_REPEATED = 1_000_000;

const VOLATILE = /\b(?:random|gen_random_uuid|clock_timestamp|nextval)\(/i;

/** These belong to the query that they are written in, and would mean something else in a subquery. */
const TIED_TO_QUERY = /\b(?:count|sum|avg|min|max|\w+_agg|(?:bit|bool)_\w*(?:and|or)|stddev\w*|var_\w+)\(|\bOVER\b/i;

type Body<Values extends readonly string[]> = (...names: { -readonly [Index in keyof Values]: string }) => string;

/**
 * Lets a PostgreSQL expression use its operands many times. Short ones are repeated, which keeps the expression fit for
 * an index. Long or volatile ones are computed once in a subquery, so that nested calls do not multiply the text.
 */
export function share<const Values extends readonly string[]>(values: Values, body: Body<Values>): string {
  const isBound = (value: string) => (value.length > SHORT || VOLATILE.test(value)) && !TIED_TO_QUERY.test(value);
  return bind(values, isBound, body as (...names: string[]) => string);
}

export function isTiedToQuery(sql: string): boolean {
  return TIED_TO_QUERY.test(sql);
}

function bind(values: readonly string[], isBound: (value: string) => boolean, body: (...names: string[]) => string) {
  const bound = values.filter(isBound);
  if (bound.length === 0) return bounded(body(...values));
  // The body may hold further subqueries of this kind, whose names must not hide ours.
  const alias = `_once${++depth}`;
  try {
    const names = values.map((value) => (bound.includes(value) ? `${alias}._${bound.indexOf(value)}` : value));
    const columns = bound.map((value, index) => `${value} AS _${index}`);
    // OFFSET stops the planner from putting the operands back in at every use.
    return `(SELECT ${bounded(body(...names))} FROM (SELECT ${columns.join(', ')} OFFSET 0) AS ${alias})`;
  } finally {
    depth--;
  }
}

let depth = 0;

function bounded(sql: string): string {
  if (sql.length <= LONGEST_REPEATED) return sql;
  throw unsupported('An expression nested this deeply', 'postgres', 'Compute its inner part in a derived table.');
}
