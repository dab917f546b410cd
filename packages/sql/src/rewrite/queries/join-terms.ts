import { findFunction } from '../../functions/index.js';
import type { Source } from '../../scopes/scope.js';
import type { Expression, Join, TableExpression } from '../../syntax/index.js';
import { contains, isQuery, type Node } from '../../syntax/walk.js';
import type { Rewriter } from '../rewriter.js';

/** One operand of the AND that a WHERE or an ON consists of. */
export interface Term {
  readonly node: Expression;
  /** Absent for WHERE. */
  readonly join?: Join;
}

export function termsOf(rewriter: Rewriter, from: TableExpression, where?: Expression): Term[] {
  const own = conjuncts(where).map((node) => ({ node }));
  if (from.kind !== 'join') return own;
  const on = conjuncts(from.on ?? rewriter.scopes.conditions.get(from)).map((node) => ({ node, join: from }));
  return [...termsOf(rewriter, from.left), ...termsOf(rewriter, from.right), ...on, ...own];
}

function conjuncts(node: Expression | undefined): Expression[] {
  return node?.kind === 'logical' && node.operator === 'AND' ? node.operands.flatMap(conjuncts) : node ? [node] : [];
}

export function sourcesIn(rewriter: Rewriter, from: TableExpression): Source[] {
  if (from.kind !== 'join') return [rewriter.scopes.sources.get(from)!];
  return [...sourcesIn(rewriter, from.left), ...sourcesIn(rewriter, from.right)];
}

/** The sources whose columns decide an expression's value. None if it also depends on anything else, such as a subquery. */
export function sourcesRead({ scopes }: Rewriter, expression: Expression): Source[] {
  const sources = new Set<Source>();
  const isOpaque = (node: Node): boolean => {
    if (node.kind === 'call') return findFunction(node.name)?.random === true;
    if (node.kind !== 'column') return isQuery(node) || node.kind === 'aggregate';
    const source = scopes.columns.get(node)?.source;
    if (source) sources.add(source);
    return !source;
  };
  return contains(expression, isOpaque, true) ? [] : [...sources];
}

/** The sources whose rows an outer join's ON filters. Undefined for any other condition, which filters them all. */
export function optionalSide(rewriter: Rewriter, { join }: Term): Source[] | undefined {
  if (join?.type !== 'LEFT' && join?.type !== 'RIGHT') return undefined;
  return sourcesIn(rewriter, join.type === 'LEFT' ? join.right : join.left);
}
