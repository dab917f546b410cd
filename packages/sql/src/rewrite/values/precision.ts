import { conversion } from '../../coercion/conversions.js';
import { quotientDigits } from '../../types/operator-types.js';
import { UNSIGNED, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { applyOr, originOf, type Value, withOrigin } from './value.js';

/** With all its digits, for further arithmetic. */
export function unrounded(value: Value): Value {
  const sql = originOf(value).unrounded;
  return sql === undefined ? value : withOrigin(sql, value.type, { unrounded: sql }, value.uses);
}

/** A decimal from SQL whose value may have more digits than the type shows. */
export function rounded(rewriter: Rewriter, sql: string, type: ValueType): Value {
  if (type.kind !== 'decimal' || type.scale === undefined) return { sql, type };
  const result = applyOr(
    rewriter,
    { sql, type },
    conversion('settled', type.scale),
    type,
    () => `round(${sql}::numeric, ${type.scale!})`,
  );
  return withOrigin(result.sql, type, { unrounded: sql });
}

/** The decimal result of dividing numbers of these scales, from SQL that has more digits than MariaDB works out. */
export function divided(
  rewriter: Rewriter,
  sql: string,
  type: ValueType,
  dividendScale?: number,
  divisorScale?: number,
): Value {
  const digits = quotientDigits(dividendScale, divisorScale);
  // A double has no digits to lose that far out.
  if (type.kind !== 'decimal' || type.scale === undefined || (rewriter.engine.traits.decimalsAreDoubles && digits > 9))
    return rounded(rewriter, sql, type);
  const cut = applyOr(rewriter, { sql, type }, conversion('cut', digits), type, () => `trunc(${sql}, ${digits})`).sql;
  // Rounding to fewer digits gives the same either way.
  return withOrigin(rounded(rewriter, type.scale < digits ? sql : cut, type).sql, type, { unrounded: cut });
}

/** The unsigned number that has the same 64 bits as the signed `bits`.  */
export function unsigned(rewriter: Rewriter, bits: Value): Value {
  const { literal } = originOf(bits);
  if (typeof literal === 'bigint' && literal >= 0n) return { ...bits, type: UNSIGNED };
  return withOrigin(rewriter.engine.casts.signedAsUnsigned(bits.sql), UNSIGNED, { bits: bits.sql });
}
