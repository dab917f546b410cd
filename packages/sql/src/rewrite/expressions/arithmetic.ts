import { combinedUses, Use } from '../../fragments/uses.js';
import type { Binary, Unary } from '../../syntax/index.js';
import { isBitwise } from '../../types/operator-types.js';
import { DOUBLE, INTEGER, UNSIGNED, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber } from '../values/convert.js';
import { wrapped } from '../values/postgres-conversions.js';
import { decimalQuotient, rounded, unrounded, unsigned } from '../values/precision.js';
import {
  apply,
  applyWithPostgresSql,
  constant,
  isLiteralOrParameter,
  originOf,
  type Value,
  withOrigin,
} from '../values/value.js';

export function rewriteUnary(rewriter: Rewriter, node: Unary): Value {
  const operand = rewriter.expression(node.operand);
  if (node.operator === '~') return unsigned(rewriter, { sql: `(~${bitsOf(rewriter, operand).sql})`, type: INTEGER });
  const type = rewriter.types.of(node);
  const number = asNumber(rewriter, operand);
  const { literal, unrounded: all } = originOf(number);
  if (node.operand.kind === 'literal' && number.type.unsigned)
    return constant(rewriter, -BigInt(node.operand.value), type);
  if (type.kind === 'null') return number;
  if (typeof literal === 'bigint' || typeof literal === 'number') return constant(rewriter, -literal, type);
  if (typeof literal === 'string')
    return constant(rewriter, literal.startsWith('-') ? literal.slice(1) : `-${literal}`, type);
  return all === undefined
    ? { sql: `(-${asWideInteger(rewriter, number).sql})`, type }
    : rounded(rewriter, `(-${all})`, type);
}

export function rewriteBinary(rewriter: Rewriter, node: Binary): Value {
  const { operator } = node;
  const type = rewriter.types.of(node);
  const given = [rewriter.expression(node.left), rewriter.expression(node.right)] as const;
  if (isBitwise(operator)) return bitwise(rewriter, operator, ...given);
  if (given.some((value) => value.type.kind === 'null')) return constant(rewriter, null, type);
  const operandOf = (value: Value): Value =>
    unrounded(type.kind === 'double' ? rewriter.convert(value, DOUBLE) : asNumber(rewriter, value));
  const [left, right] = [operandOf(given[0]), operandOf(given[1])];
  if (operator === '/') {
    const [a, b] = [left, right].map((value) => (value.type.scale ?? 0) + (originOf(value).unrounded ? 9 : 0));
    rewriter.operandUses |= Use.division;
    return decimalQuotient(rewriter, rewriter.engine.arithmetic.quotient(left, nonZero(rewriter, right)), type, a, b);
  }
  if (operator === 'DIV') return wholeQuotient(rewriter, left, right, type);
  const sql =
    operator === '%'
      ? remainder(rewriter, left, right, type)
      : `(${asWideInteger(rewriter, left).sql} ${operator} ${right.sql})`;
  if (originOf(left).unrounded ?? originOf(right).unrounded) return rounded(rewriter, sql, type);
  // The true result has no more digits than its scale, so rounding only takes away the noise of doubles.
  return {
    sql:
      rewriter.engine.traits.decimalsAreDoubles && type.kind === 'decimal' && type.scale
        ? `round(${sql}, ${type.scale})`
        : sql,
    type,
  };
}

/** MySQL computes all integers in 64 bits. */
function asWideInteger({ engine }: Rewriter, value: Value): Value {
  const { sql, type } = value;
  const { bits, literal, column, wide } = originOf(value);
  const isNumericColumn = column?.column.column?.nativeType.startsWith('numeric') === true;
  const isWide = wide === true || bits !== undefined || isNumericColumn || (type.unsigned && literal !== undefined);
  return type.kind !== 'integer' || isWide
    ? value
    : withOrigin(engine.casts.wideInteger(sql), type, { wide: true }, value.uses);
}

function nonZero({ engine }: Rewriter, value: Value): string {
  return Number(originOf(value).literal ?? 0) !== 0 ? value.sql : engine.arithmetic.nullIfZero(value.sql);
}

function wholeQuotient(rewriter: Rewriter, left: Value, right: Value, type: ValueType): Value {
  const divisor = nonZero(rewriter, right);
  if (left.type.kind === 'integer' && right.type.kind === 'integer')
    return { sql: `(${asWideInteger(rewriter, left).sql} / ${divisor})`, type };
  return withOrigin(rewriter.engine.arithmetic.wholeQuotient(left, divisor), type, { wide: true });
}

function remainder(rewriter: Rewriter, left: Value, right: Value, type: ValueType): string {
  const divisor = nonZero(rewriter, right);
  if (type.kind === 'integer' || type.kind === 'unknown') return `(${left.sql} % ${divisor})`;
  return rewriter.engine.arithmetic.remainder(left.sql, divisor, type);
}

/** The operand as a signed 64-bit integer. */
export function bitsOf(rewriter: Rewriter, value: Value): Value {
  const { bits, column } = originOf(value);
  if (bits !== undefined) return { sql: bits, type: INTEGER, uses: value.uses };
  const integer = rewriter.convert(value, INTEGER);
  if (isLiteralOrParameter(integer)) return asWideInteger(rewriter, apply(rewriter, integer, 'signed', INTEGER));
  const mayBeHuge =
    value.type.unsigned && (!column?.column.column || column.column.column.nativeType.startsWith('numeric'));
  return mayBeHuge
    ? applyWithPostgresSql(rewriter, integer, 'signed', INTEGER, wrapped)
    : asWideInteger(rewriter, integer);
}

function bitwise(rewriter: Rewriter, operator: Binary['operator'], left: Value, right: Value): Value {
  const { arithmetic } = rewriter.engine;
  const [a, b] = [bitsOf(rewriter, left), bitsOf(rewriter, right)];
  let sql = `(${a.sql} ${operator} ${b.sql})`;
  if (operator === '^') sql = arithmetic.xor(a.sql, b.sql);
  else if (operator === '<<' || operator === '>>')
    sql = arithmetic.shift(operator, a.sql, { sql: b.sql, uses: combinedUses([a, b]) });
  const isSmallMask = (value: Value): boolean => {
    const { literal } = originOf(value);
    return typeof literal === 'bigint' && literal >= 0n && literal < 2n ** 63n;
  };
  if (operator === '&' && (isSmallMask(left) || isSmallMask(right))) return withOrigin(sql, UNSIGNED, { bits: sql });
  return unsigned(rewriter, { sql, type: INTEGER });
}
