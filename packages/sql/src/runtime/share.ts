import { UnstaleError } from '@unstale/core';

const SHORT = 300;
const LONGEST_REPEATED = 1_000_000;

const VOLATILE = /\b(?:random|gen_random_uuid|mysql_uuid|nextval)\(/i;
const AGGREGATE =
  /\b(?:count|sum|total|avg|min|max|\w*_agg|group_concat|unstale_(?:first|only|concat)|\w*(?:bit|bool)_(?:and|x?or)|\w*var_\w+|stddev\w*)\(/i;
const WINDOW = /\) OVER\b/i;
const NESTING = /'[^']*'|"[^"]*"|\((?:SELECT|WITH)\b|[()]/g;

type Body<Values extends readonly string[]> = (...names: { -readonly [Index in keyof Values]: string }) => string;

let depth = 0;

/**
 * Lets an expression use its operands many times. Short ones are repeated, which keeps the expression fit for an
 * index. Long ones are computed once in a subquery, so that nested calls do not multiply the text.
 */
export function share<const Values extends readonly string[]>(values: Values, body: Body<Values>): string {
  const build = body as (...names: string[]) => string;
  // One operand that must stay outside keeps them all there, as it would stand in the same subquery.
  const staysOutside = (value: string) => isTiedToQuery(value) || needsEveryRow(value);
  const long = values.filter((value) => value.length > SHORT);
  const bound = long.length > 0 && values.some(staysOutside) ? [] : long;
  return bound.length === 0 ? bounded(build(...values)) : bind(values, bound, build);
}

/**
 * For PostgreSQL text with subqueries of its own, whose tables must not capture the operands' names. An aggregate of
 * columns still belongs to the outer query there. What would change its meaning is named to `refuse`.
 */
export function enclose<const Values extends readonly string[]>(
  values: Values,
  refuse: (operand: string, advice: string) => never,
  body: Body<Values>,
): string {
  if (values.some(needsEveryRow)) refuse('RAND() or UUID()', 'Join a column to the random value, or use MD5 or SHA2.');
  for (const value of values.filter(isTiedToQuery)) {
    if (WINDOW.test(value) || value.includes('(*)') || !value.includes('"')) {
      refuse('a window function or COUNT(*)', 'Compute that in a derived table.');
    }
  }
  return bind(values, values, body as (...names: string[]) => string);
}

/** The engines run a subquery that names no outer column only once, so all rows would share one random value. */
function needsEveryRow(sql: string): boolean {
  return VOLATILE.test(sql) && !/"\s*\./.test(withoutSubqueries(sql));
}

/** Aggregates and window functions belong to the query that they are written in. */
function isTiedToQuery(sql: string): boolean {
  if (!AGGREGATE.test(sql) && !WINDOW.test(sql)) return false;
  const own = withoutSubqueries(sql);
  return AGGREGATE.test(own) || WINDOW.test(own);
}

function withoutSubqueries(sql: string): string {
  let [own, from, inside] = ['', 0, 0];
  for (const { 0: token, index } of sql.matchAll(NESTING)) {
    if (inside === 0) own += sql.slice(from, index) + (token.startsWith('(') ? '(' : token.at(-1)!);
    if (token.startsWith('(') && (inside > 0 || token.length > 1)) inside++;
    else if (token === ')' && inside > 0) inside--;
    from = index + token.length;
  }
  return own + sql.slice(from);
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
