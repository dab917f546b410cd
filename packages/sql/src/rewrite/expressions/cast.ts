import type { Cast } from '../../syntax/index.js';
import { INTEGER } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { unsigned } from '../values/precision.js';
import { constant, originOf, type Value, withOrigin } from '../values/value.js';
import { bitsOf } from './arithmetic.js';

const DEFAULT_PRECISION = 10;

export function rewriteCast(rewriter: Rewriter, node: Cast): Value {
  const { target, length, charset } = node;
  if (target === 'JSON' || target === 'FLOAT')
    rewriter.refuse(`CAST AS ${target}`, target === 'FLOAT' ? 'Use DOUBLE.' : 'Use CHAR.');
  if (charset !== undefined && !/^(utf8(mb[34])?|binary)$/.test(charset))
    rewriter.refuse(`The character set ${charset}`, 'Use utf8mb4.');
  const type = rewriter.types.of(node);
  const operand = rewriter.expression(node.operand);
  if (target === 'SIGNED') {
    const bits = bitsOf(rewriter, operand);
    return withOrigin(bits.sql, type, { wide: originOf(bits).wide });
  }
  if (target === 'UNSIGNED') return unsigned(rewriter, unsignedBits(rewriter, operand));
  const converted = rewriter.convert(operand, type);
  if (target === 'DECIMAL') {
    const most = largestDecimal(length ?? DEFAULT_PRECISION, type.scale ?? 0);
    return bounded(rewriter, converted, `-${most}`, most);
  }
  if (length === undefined || (type.kind !== 'text' && type.kind !== 'binary'))
    return originOf(converted).column ? { sql: converted.sql, type } : converted;
  if (type.kind === 'text') return { sql: `substr(${converted.sql}, 1, ${length})`, type };
  const padded = rewriter.engine.casts.withZeroBytes(converted.sql, length);
  return { sql: `substr(${padded}, 1, ${length})`, type };
}

/** A negative integer wraps round, but a negative decimal or double becomes 0. */
function unsignedBits(rewriter: Rewriter, operand: Value): Value {
  const { literal } = originOf(operand);
  if (typeof literal === 'bigint') return constant(rewriter, BigInt.asIntN(64, literal), INTEGER);
  const bits = bitsOf(rewriter, operand);
  const wraps = operand.type.kind !== 'decimal' && operand.type.kind !== 'double';
  return { sql: wraps ? bits.sql : rewriter.engine.arithmetic.atLeastZero(bits), type: INTEGER };
}

export function largestDecimal(precision: number, scale: number): string {
  return `0${'9'.repeat(Math.min(Math.max(precision - scale, 0), 65))}${scale > 0 ? `.${'9'.repeat(scale)}` : ''}`;
}

/** Clamps the value to the bounds. */
export function bounded({ engine }: Rewriter, value: Value, least: string, most: string): Value {
  return { sql: engine.arithmetic.clamp(value, least, most), type: value.type, uses: value.uses };
}
