import type { ComparisonOperator } from '../../syntax/index.js';
import { INTEGER } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { align } from './align.js';
import { asNumber } from './convert.js';
import { testKey } from './keys.js';
import { originOf, type Value } from './value.js';

/** A predicate with MySQL's coercion and collation. */
export function compare(rewriter: Rewriter, operator: ComparisonOperator, left: Value, right: Value): string {
  const [a, b] = align(rewriter, operator, left, right);
  const symbol = operatorSymbol(rewriter, operator);
  const plain = `${a} ${symbol} ${b}`;
  if (operator === '<>') return plain;
  // Either side's index may serve a join.
  const byLeft = testKey(rewriter, left, a, (key) => `${key} ${symbol} ${b}`, operator.startsWith('>'));
  const byRight = testKey(rewriter, right, b, (key) => `${a} ${symbol} ${key}`, operator === '<' || operator === '<=');
  return byLeft === plain ? byRight : byRight === plain ? byLeft : `(${byLeft} AND ${byRight})`;
}

export function operatorSymbol({ engine }: Rewriter, operator: ComparisonOperator): string {
  return operator === '<=>' ? engine.comparisons.nullSafeEquals : operator;
}

/** A predicate that holds when the value is true: not NULL and, as a number, not 0. */
export function isTrue(rewriter: Rewriter, value: Value): string {
  const { predicate, bits, unrounded } = originOf(value);
  if (predicate !== undefined) return predicate;
  return `${bits ?? unrounded ?? (value.type.kind === 'null' ? rewriter.convert(value, INTEGER) : asNumber(rewriter, value)).sql} <> 0`;
}
