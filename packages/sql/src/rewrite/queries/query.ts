import { quoteName } from '../../fragments/quote-name.js';
import { Use } from '../../fragments/uses.js';
import type { Expression, Query, With } from '../../syntax/index.js';
import type { ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { rewriteCompound } from './compound.js';
import { rewriteSelect } from './select.js';
import { commonTableName } from './tables.js';

/** What the surrounding statement needs from a query's result. */
export interface QueryOptions {
  /** The types to convert its columns to. */
  readonly types?: readonly ValueType[];
  /** PostgreSQL: each column must have exactly the type that stands for its kind, as in a recursive CTE. */
  readonly exact?: boolean;
  /** It is the statement itself, and the user sees its rows. */
  readonly outermost?: boolean;
  /** The order of its rows matters, as for the ids of INSERT … SELECT. */
  readonly ordered?: boolean;
  /** More columns after its own, named `_extra1` and so on. */
  readonly extra?: readonly Expression[];
}

export function rewriteQuery(rewriter: Rewriter, node: Query, options: QueryOptions = {}): string {
  const outerUses = rewriter.operandUses;
  const head = withClause(rewriter, node.with);
  const body =
    node.kind === 'compound'
      ? rewriteCompound(rewriter, node, options)
      : rewriter.within({ select: node }, () => rewriteSelect(rewriter, node, options));
  // A subquery's columns, aggregates and windows are its own, and do not tie the expression around it.
  rewriter.operandUses = outerUses | (rewriter.operandUses & (Use.random | Use.division));
  return head + body;
}

export function withClause(rewriter: Rewriter, node: With | undefined): string {
  if (!node) return '';
  const tables = node.tables.map(({ name, columns, query }) => {
    const names = columns && rewriter.scopes.shapes.get(query)!.open ? ` (${columns.map(quoteName).join(', ')})` : '';
    return `${quoteName(commonTableName(rewriter, name))}${names} AS (${rewriteQuery(rewriter, query)})`;
  });
  return `WITH ${node.recursive ? 'RECURSIVE ' : ''}${tables.join(', ')} `;
}
