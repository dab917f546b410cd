import { invalid } from '../../errors.js';
import type { ComparisonOperator, Expression } from '../../syntax/index.js';
import type { Rewriter } from '../rewriter.js';
import { align } from '../values/align.js';
import { compare, operatorSymbol } from '../values/compare.js';
import { chain } from './logic.js';
import { rewritePair } from './operands.js';
import { rewriteRowSubquery } from './subquery.js';

export function compareNodes(
  rewriter: Rewriter,
  operator: ComparisonOperator,
  left: Expression,
  right: Expression,
): string {
  if (left.kind === 'row' && right.kind === 'subquery')
    return rewriteRowSubquery(rewriter, operator, left, right.query, false);
  if (right.kind === 'row' && left.kind === 'subquery')
    return rewriteRowSubquery(rewriter, operator, right, left.query, true);
  if (left.kind !== 'row' || right.kind !== 'row') {
    const [a, b] = rewritePair(rewriter, left, right);
    return compare(rewriter, operator, a, b);
  }
  if (left.items.length !== right.items.length)
    throw invalid(`A row of ${left.items.length} values is compared with one of ${right.items.length}.`);
  if (operator === '=' || operator === '<=>' || operator === '<>') {
    const terms = left.items.map((item, at) => compareNodes(rewriter, operator, item, right.items[at]!));
    return `(${chain(terms, operator === '<>' ? 'OR' : 'AND')})`;
  }
  const pairs = left.items.map((item, at) =>
    align(rewriter, operator, rewriter.expression(item), rewriter.expression(right.items[at]!)),
  );
  return `(${pairs.map(([a]) => a).join(', ')}) ${operatorSymbol(rewriter, operator)} (${pairs.map(([, b]) => b).join(', ')})`;
}
