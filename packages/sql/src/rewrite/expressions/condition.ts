import { invalid } from '../../errors.js';
import type { Between, ComparisonOperator, Expression, Is, Logical } from '../../syntax/index.js';
import { DOUBLE, isNumeric, TEXT } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { align } from '../values/align.js';
import { compare, isTrue, operatorSymbol } from '../values/compare.js';
import { convert } from '../values/convert.js';
import { testKey } from '../values/keys.js';
import { originOf, parameter } from '../values/value.js';
import { rewrite, rewritePair } from './expression.js';
import { rewriteInList } from './in-list.js';
import { rewriteLike } from './like.js';
import { rewriteExists, rewriteQuantified, rewriteRowSubquery } from './subquery.js';

/** Engines limit an expression's depth, and each AND or OR in a chain adds a level. Longer chains are grouped. */
const CHAIN_LENGTH = 30;

/** SQL that holds when `node` is true. It is safe beside AND, OR and NOT. */
export function condition(rewriter: Rewriter, node: Expression): string {
  return isTrue(rewriter, rewrite(rewriter, node));
}

/** As `condition`, without the parentheses that a whole clause does not need. */
export function clauseCondition(rewriter: Rewriter, node: Expression): string {
  if (node.kind !== 'logical' || node.operator === 'XOR' || rewriter.place.groupings.length > 0)
    return condition(rewriter, node);
  return chain(
    node.operands.map((operand) => condition(rewriter, operand)),
    node.operator,
  );
}

export function chain(terms: readonly string[], operator: 'AND' | 'OR'): string {
  if (terms.length <= CHAIN_LENGTH) return terms.join(` ${operator} `);
  return chain(
    inGroups(terms, CHAIN_LENGTH).map((group) => `(${chain(group, operator)})`),
    operator,
  );
}

export function inGroups<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

export function negate(sql: string, negated = true): string {
  return negated ? `NOT (${sql})` : sql;
}

/** The SQL of a comparison or another predicate; `undefined` for other kinds of node. */
export function predicate(rewriter: Rewriter, node: Expression): string | undefined {
  switch (node.kind) {
    case 'comparison':
      return compareNodes(rewriter, node.operator, node.left, node.right);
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
    align(rewriter, operator, rewrite(rewriter, item), rewrite(rewriter, right.items[at]!)),
  );
  return `(${pairs.map(([a]) => a).join(', ')}) ${operatorSymbol(rewriter, operator)} (${pairs.map(([, b]) => b).join(', ')})`;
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
  const value = isUntyped ? parameter(rewriter, { parameter: operand.index }, TEXT) : rewrite(rewriter, operand);
  if (test === 'NULL') return `${originOf(value).unrounded ?? value.sql} IS ${negated ? 'NOT ' : ''}NULL`;
  const truth = `COALESCE(${negate(isTrue(rewriter, value), test === 'FALSE')}, 1 = 0)`;
  return negate(truth, negated);
}

function rewriteBetween(rewriter: Rewriter, node: Between): string {
  const given = [node.operand, node.low, node.high].map((part) => rewrite(rewriter, part));
  // One number among the bounds makes all three compare as numbers.
  const asNumbers = given[0]!.type.kind === 'text' && given.some(({ type }) => isNumeric(type));
  const [operand, low, high] = asNumbers ? given.map((value) => convert(rewriter, value, DOUBLE)) : given;
  const [[key, from], [otherKey, to]] = [align(rewriter, '>=', operand!, low!), align(rewriter, '<=', operand!, high!)];
  if (key !== otherKey) return `(${key} >= ${from} AND ${otherKey} <= ${to})`;
  return testKey(rewriter, operand!, key, (sql) => `(${sql} BETWEEN ${from} AND ${to})`);
}
