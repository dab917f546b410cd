import { maskNested, splitTrailingClauses } from './clauses.js';
import { textOf } from './quoting.js';

/** An empty or missing clause is left out. */
export type Clause = string | number | null;

export type Tail = [groupBy?: Clause, orderBy?: Clause, limit?: Clause];
export type SelectArguments = [fields: string, from: string, where?: Clause, ...tail: Tail];
export type MmArguments = [fields: string, local: string, mm: string, foreign: string, where?: Clause, ...tail: Tail];

export interface QueryParts {
  /** The fields to select, separated by commas. */
  SELECT: string;
  /** The tables, with any joins. */
  FROM: string;
  /** The condition, without the keyword. Default: every row. */
  WHERE?: Clause;
  /** The grouping, without the keywords. */
  GROUPBY?: Clause;
  /** The order, without the keywords. */
  ORDERBY?: Clause;
  /** A count, or `offset,count`. */
  LIMIT?: Clause;
}

export function clause(keyword: string, content: Clause | undefined): string {
  const text = textOf(content);
  return text.trim() === '' ? '' : ` ${keyword} ${text}`;
}

function tail(...[groupBy, orderBy, limit]: Tail): string {
  return clause('GROUP BY', groupBy) + clause('ORDER BY', orderBy) + clause('LIMIT', limit);
}

export function selectSql(...[fields, from, where, ...rest]: SelectArguments): string {
  return `SELECT ${textOf(fields)} FROM ${textOf(from)}${clause('WHERE', where)}${tail(...rest)}`;
}

export function argumentsOf(parts: QueryParts): Required<SelectArguments> {
  return [parts.SELECT, parts.FROM, parts.WHERE ?? '', parts.GROUPBY ?? '', parts.ORDERBY ?? '', parts.LIMIT ?? ''];
}

export function mmSql(...[fields, local, mm, foreign, where, ...rest]: MmArguments): string {
  const alias = foreign && foreign === local ? `${foreign}_join` : '';
  const tables = [local, mm, alias ? `${foreign} AS ${alias}` : foreign];
  const own = splitTrailingClauses(textOf(where).replace(/^\s*AND\b/i, ''));
  // Without parentheses, an OR would reach past the join conditions and give a cross product.
  const filter = /\bX?OR\b|\|\|/i.test(maskNested(own.WHERE)) ? `(${own.WHERE})` : own.WHERE;
  const conditions = [
    local && `${local}.uid=${mm}.uid_local`,
    foreign && `${alias || foreign}.uid=${mm}.uid_foreign`,
    filter,
  ];
  const select = selectSql(fields, tables.filter(Boolean).join(','), conditions.filter(Boolean).join(' AND '));
  return select + tail(own.GROUPBY, own.ORDERBY, own.LIMIT) + tail(...rest);
}
