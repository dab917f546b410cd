import { conversion } from '../../coercion/conversions.js';
import { quotientDigits } from '../../types/operator-types.js';
import { INTEGER, UNSIGNED, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { applyWithPostgresSql, constant, originOf, type Value, withOrigin } from './value.js';

/** The value before it was rounded to its scale. MariaDB uses that in further arithmetic. */
export function unrounded(value: Value): Value {
  const sql = originOf(value).unrounded;
  return sql === undefined ? value : withOrigin(sql, value.type, { unrounded: sql }, value.uses);
}

/** Rounds a decimal to its type's scale, and keeps the unrounded SQL in its origin. */
export function rounded(rewriter: Rewriter, sql: string, type: ValueType): Value {
  if (type.kind !== 'decimal' || type.scale === undefined) return { sql, type };
  const result = applyWithPostgresSql(
    rewriter,
    { sql, type },
    conversion('settled', type.scale),
    type,
    () => `round(${sql}::numeric, ${type.scale!})`,
  );
  return withOrigin(result.sql, type, { unrounded: sql });
}

/** Cuts a quotient to the digits that MariaDB computes for operands of these scales, and rounds it to its type. */
export function decimalQuotient(
  rewriter: Rewriter,
  sql: string,
  type: ValueType,
  dividendScale?: number,
  divisorScale?: number,
): Value {
  const digits = quotientDigits(dividendScale, divisorScale);
  // A double is not precise enough for a cut beyond nine digits to matter.
  if (type.kind !== 'decimal' || type.scale === undefined || (rewriter.engine.traits.decimalsAreDoubles && digits > 9))
    return rounded(rewriter, sql, type);
  const cut = applyWithPostgresSql(
    rewriter,
    { sql, type },
    conversion('cut', digits),
    type,
    () => `trunc(${sql}, ${digits})`,
  ).sql;
  // Rounding to fewer digits gives the same either way.
  return withOrigin(rounded(rewriter, type.scale < digits ? sql : cut, type).sql, type, { unrounded: cut });
}

/** The unsigned number that has the same 64 bits as the signed `bits`.  */
export function unsigned(rewriter: Rewriter, bits: Value): Value {
  const { literal } = originOf(bits);
  if (typeof literal === 'bigint' && literal >= 0n) return { ...bits, type: UNSIGNED };
  return withOrigin(rewriter.engine.casts.signedAsUnsigned(bits.sql), UNSIGNED, { bits: bits.sql });
}

export function roundedToScale(rewriter: Rewriter, value: Value, scale: number): Value {
  return rewriter.call('ROUND', [value, { ...constant(rewriter, BigInt(scale), INTEGER), constant: String(scale) }]);
}
