import { share } from '../../runtime/share.js';
import type { Binary, Unary } from '../../syntax/index.js';
import { isBitwise } from '../../types/operator-types.js';
import { DOUBLE, INTEGER, UNSIGNED, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber, convert } from '../values/convert.js';
import { wrapped } from '../values/postgres-conversions.js';
import { divided, rounded, unrounded, unsigned } from '../values/precision.js';
import { constant, isKnown, apply, originOf, type Value, withOrigin } from '../values/value.js';
import { rewrite } from './expression.js';

export function rewriteUnary(rewriter: Rewriter, node: Unary): Value {
  const operand = rewrite(rewriter, node.operand);
  if (node.operator === '~') return unsigned(rewriter, { sql: `(~${bitsOf(rewriter, operand)})`, type: INTEGER });
  const type = rewriter.types.of(node);
  const number = asNumber(rewriter, operand);
  const { literal, unrounded: all } = originOf(number);
  if (node.operand.kind === 'literal' && number.type.unsigned)
    return constant(rewriter, -BigInt(node.operand.value), type);
  if (type.kind === 'null') return number;
  if (typeof literal === 'bigint' || typeof literal === 'number') return constant(rewriter, -literal, type);
  if (typeof literal === 'string')
    return constant(rewriter, literal.startsWith('-') ? literal.slice(1) : `-${literal}`, type);
  return all === undefined ? { sql: `(-${widened(rewriter, number)})`, type } : rounded(rewriter, `(-${all})`, type);
}

export function rewriteBinary(rewriter: Rewriter, node: Binary): Value {
  const { operator } = node;
  const type = rewriter.types.of(node);
  const given = [rewrite(rewriter, node.left), rewrite(rewriter, node.right)] as const;
  if (isBitwise(operator)) return bitwise(rewriter, operator, ...given);
  if (given.some((value) => value.type.kind === 'null')) return constant(rewriter, null, type);
  const operandOf = (value: Value): Value =>
    unrounded(type.kind === 'double' ? convert(rewriter, value, DOUBLE) : asNumber(rewriter, value));
  const [left, right] = [operandOf(given[0]), operandOf(given[1])];
  if (operator === '/') {
    const [a, b] = [left, right].map((value) => (value.type.scale ?? 0) + (originOf(value).unrounded ? 9 : 0));
    return divided(rewriter, quotient(rewriter, left, right), type, a, b);
  }
  if (operator === 'DIV') return { sql: wholeQuotient(rewriter, left, right), type };
  const sql =
    operator === '%' ? remainder(rewriter, left, right, type) : `(${widened(rewriter, left)} ${operator} ${right.sql})`;
  if (originOf(left).unrounded ?? originOf(right).unrounded) return rounded(rewriter, sql, type);
  // The true result has no more digits than its scale, so rounding only takes away the noise of doubles.
  return {
    sql: rewriter.isSqlite && type.kind === 'decimal' && type.scale ? `round(${sql}, ${type.scale})` : sql,
    type,
  };
}

/** MySQL computes all integers in 64 bits. */
function widened({ isSqlite }: Rewriter, value: Value): string {
  const { sql, type } = value;
  const { bits, literal, column } = originOf(value);
  const isWide =
    bits !== undefined ||
    column?.column.column?.nativeType.startsWith('numeric') ||
    (type.unsigned && literal !== undefined);
  return isSqlite || type.kind !== 'integer' || isWide || sql.endsWith('::bigint') ? sql : `${sql}::bigint`;
}

function nonZero({ isSqlite }: Rewriter, value: Value): string {
  return isSqlite || Number(originOf(value).literal ?? 0) !== 0 ? value.sql : `NULLIF(${value.sql}, 0)`;
}

function quotient(rewriter: Rewriter, left: Value, right: Value): string {
  if (rewriter.isSqlite) return `(CAST(${left.sql} AS REAL) / ${right.sql})`;
  return `(${left.sql}${left.type.kind === 'double' ? '' : '::numeric(100, 30)'} / ${nonZero(rewriter, right)})`;
}

function wholeQuotient(rewriter: Rewriter, left: Value, right: Value): string {
  if (left.type.kind === 'integer' && right.type.kind === 'integer')
    return `(${widened(rewriter, left)} / ${nonZero(rewriter, right)})`;
  if (rewriter.isSqlite) return `unstale_as(${quotient(rewriter, left, right)}, 'quotient')`;
  return `div(${left.sql}::numeric, ${nonZero(rewriter, right)}::numeric)::bigint`;
}

function remainder(rewriter: Rewriter, left: Value, right: Value, { kind, scale }: ValueType): string {
  const divisor = nonZero(rewriter, right);
  if (kind === 'integer' || kind === 'unknown' || (kind === 'decimal' && !rewriter.isSqlite))
    return `(${left.sql} % ${divisor})`;
  if (!rewriter.isSqlite) return `(${left.sql}::text::numeric % ${divisor}::text::numeric)::float8`;
  return `unstale_remainder(${left.sql}, ${divisor}${kind === 'decimal' ? `, ${Math.max(scale ?? 0, 9)}` : ''})`;
}

/** The operand as a signed 64-bit integer. */
export function bitsOf(rewriter: Rewriter, value: Value): string {
  const { bits, column } = originOf(value);
  if (bits !== undefined) return bits;
  const integer = convert(rewriter, value, INTEGER);
  if (isKnown(integer)) return widened(rewriter, apply(rewriter, integer, 'signed', INTEGER));
  const mayBeHuge =
    value.type.unsigned && (!column?.column.column || column.column.column.nativeType.startsWith('numeric'));
  if (!mayBeHuge) return widened(rewriter, integer);
  return rewriter.isSqlite ? apply(rewriter, integer, 'signed', INTEGER).sql : wrapped(integer.sql);
}

function bitwise(rewriter: Rewriter, operator: Binary['operator'], left: Value, right: Value): Value {
  const [a, b] = [bitsOf(rewriter, left), bitsOf(rewriter, right)];
  let sql = `(${a} ${operator} ${b})`;
  if (operator === '^') sql = rewriter.isSqlite ? `unstale_xor(${a}, ${b})` : `(${a} # ${b})`;
  else if (operator === '<<' || operator === '>>') {
    const shift = (distance: string): string =>
      `(${a}::bit(64) ${operator} CASE WHEN ${distance} NOT BETWEEN 0 AND 63 THEN 64 ELSE ${distance}::integer END)::bigint`;
    sql = rewriter.isSqlite ? `unstale_shift(${a}, ${b}, ${operator === '<<' ? 1 : -1})` : share([b], shift);
  }
  const isSmallMask = (value: Value): boolean => {
    const { literal } = originOf(value);
    return typeof literal === 'bigint' && literal >= 0n && literal < 2n ** 63n;
  };
  if (operator === '&' && (isSmallMask(left) || isSmallMask(right))) return withOrigin(sql, UNSIGNED, { bits: sql });
  return unsigned(rewriter, { sql, type: INTEGER });
}
