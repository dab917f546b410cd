import type { Limit, Literal, Ordering, Parameter } from '../../syntax/index.js';
import { INTEGER, UNKNOWN } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { sortKey } from '../values/keys.js';
import { apply, constant, originOf, parameter } from '../values/value.js';
import { matchingKey } from './grouping.js';
import { isConstantKey } from './traits.js';

export interface SortKey {
  readonly sql: string;
  /** What follows it in ORDER BY. */
  readonly direction: string;
}

/**
 * MySQL sorts NULL lowest. That is spelled out only for nullable keys, since it keeps PostgreSQL from using a plain
 * index.
 */
export function direction({ engine }: Rewriter, descending: boolean, nullable = true): string {
  return (descending ? ' DESC' : '') + (nullable ? engine.clauses.nullsLowest(descending) : '');
}

/** Constants do not affect the order, and are left out. */
export function sortKeys(rewriter: Rewriter, orderings: readonly Ordering[] = []): SortKey[] {
  return orderings.flatMap(({ expression, descending }) => {
    const groupKey = matchingKey(rewriter, expression);
    const value = groupKey?.value ?? rewriter.expression(expression);
    const { column } = originOf(value);
    if (isConstantKey(rewriter, expression, value)) return [];
    const nullable = column?.column.column?.nullable !== false || column.source.optional;
    const sql = groupKey && groupKey.sql !== value.sql ? groupKey.sql : sortKey(rewriter, value);
    return { sql, direction: direction(rewriter, descending, nullable) };
  });
}

export function orderTerms(rewriter: Rewriter, orderings: readonly Ordering[] | undefined): string[] {
  return sortKeys(rewriter, orderings).map((key) => key.sql + key.direction);
}

export function orderClause(rewriter: Rewriter, orderings: readonly Ordering[] | undefined): string {
  const terms = orderings ? orderTerms(rewriter, orderings) : [];
  return terms.length > 0 ? ` ORDER BY ${terms.join(', ')}` : '';
}

export function limitClause(rewriter: Rewriter, limit: Limit | undefined): string {
  if (!limit) return '';
  const count = limit.count ? rowCount(rewriter, limit.count) : rewriter.engine.clauses.noLimit;
  return ` LIMIT ${count}${limit.offset ? ` OFFSET ${rowCount(rewriter, limit.offset)}` : ''}`;
}

export function rowCount(rewriter: Rewriter, node: Literal | Parameter): string {
  if (node.kind === 'literal')
    return apply(rewriter, constant(rewriter, BigInt(node.value), INTEGER), 'count', INTEGER).sql;
  return parameter(rewriter, { parameter: node.index, as: 'count' }, UNKNOWN).sql;
}
