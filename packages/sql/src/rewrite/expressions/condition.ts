import type { Between, Expression, Is, Logical } from '../../syntax/index.js';
import { DOUBLE, isNumeric, TEXT } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { align } from '../values/align.js';
import { isTrue } from '../values/compare.js';
import { testKey } from '../values/keys.js';
import { originOf, parameter } from '../values/value.js';
import { compareNodes } from './comparison.js';
import { rewriteInList } from './in-list.js';
import { rewriteLike } from './like.js';
import { chain, negate } from './logic.js';
import { indexLookup } from './plain-indexes.js';
import { rewriteExists, rewriteQuantified } from './subquery.js';

/** SQL that holds when `node` is true. It is safe beside AND, OR and NOT. */
export function condition(rewriter: Rewriter, node: Expression): string {
  return isTrue(rewriter, rewriter.expression(node));
}

/** A WHERE, ON or HAVING. There, NULL is as good as false, which lets a condition come with an index look-up. */
export function clauseCondition(rewriter: Rewriter, node: Expression): string {
  if (!isChain(rewriter, node)) return filterCondition(rewriter, node);
  return chain(
    node.operands.map((operand) => filterCondition(rewriter, operand)),
    node.operator,
  );
}

/** As `clauseCondition`, but safe beside AND and OR. */
export function filterCondition(rewriter: Rewriter, node: Expression): string {
  if (isChain(rewriter, node)) return `(${clauseCondition(rewriter, node)})`;
  const exact = condition(rewriter, node);
  const lookup = rewriter.place.groupings.length === 0 && indexLookup(rewriter, node);
  return lookup ? `(${lookup} AND ${exact})` : exact;
}

function isChain({ place }: Rewriter, node: Expression): node is Logical & { operator: 'AND' | 'OR' } {
  return node.kind === 'logical' && node.operator !== 'XOR' && place.groupings.length === 0;
}

/** The SQL of a comparison or another predicate; `undefined` for other kinds of node. */
export function predicate(rewriter: Rewriter, node: Expression): string | undefined {
  switch (node.kind) {
    case 'comparison':
      return rewriter.joinsByKey.get(node) ?? compareNodes(rewriter, node.operator, node.left, node.right);
    case 'logical':
      return rewriteLogical(rewriter, node);
    case 'unary':
      return negate(condition(rewriter, node.operand));
    case 'is':
      return rewriteIs(rewriter, node);
    case 'between':
      return negate(rewriteBetween(rewriter, node), node.negated);
    case 'in':
      return rewriteInList(rewriter, node);
    case 'like':
      return negate(rewriteLike(rewriter, node), node.negated);
    case 'quantified':
      return rewriteQuantified(rewriter, node);
    case 'exists':
      return rewriteExists(rewriter, node);
    default:
      return undefined;
  }
}

function rewriteLogical(rewriter: Rewriter, { operator, operands }: Logical): string {
  const terms = operands.map((operand) => condition(rewriter, operand));
  return operator === 'XOR' ? exclusiveOr(terms) : `(${chain(terms, operator)})`;
}

function exclusiveOr(terms: readonly string[]): string {
  const half = terms.length >> 1;
  return half === 0 ? terms[0]! : `(${exclusiveOr(terms.slice(0, half))}) <> (${exclusiveOr(terms.slice(half))})`;
}

function rewriteIs(rewriter: Rewriter, { operand, negated, test }: Is): string {
  // PostgreSQL needs a type for a parameter even in `? IS NULL`.
  const isUntyped = operand.kind === 'parameter' && test === 'NULL' && rewriter.kinds[operand.index] === undefined;
  const value = isUntyped ? parameter(rewriter, { parameter: operand.index }, TEXT) : rewriter.expression(operand);
  if (test === 'NULL') return `${originOf(value).unrounded ?? value.sql} IS ${negated ? 'NOT ' : ''}NULL`;
  const truth = `COALESCE(${negate(isTrue(rewriter, value), test === 'FALSE')}, 1 = 0)`;
  return negate(truth, negated);
}

function rewriteBetween(rewriter: Rewriter, node: Between): string {
  const given = [node.operand, node.low, node.high].map((part) => rewriter.expression(part));
  // One number among the bounds makes all three compare as numbers.
  const asNumbers = given[0]!.type.kind === 'text' && given.some(({ type }) => isNumeric(type));
  const [operand, low, high] = asNumbers ? given.map((value) => rewriter.convert(value, DOUBLE)) : given;
  const [[key, from], [otherKey, to]] = [align(rewriter, '>=', operand!, low!), align(rewriter, '<=', operand!, high!)];
  if (key !== otherKey) return `(${key} >= ${from} AND ${otherKey} <= ${to})`;
  return testKey(rewriter, operand!, key, (sql) => `(${sql} BETWEEN ${from} AND ${to})`);
}
