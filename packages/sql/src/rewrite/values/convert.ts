import { conversion } from '../../coercion/conversions.js';
import {
  INTEGER,
  isEnumerated,
  isNumeric,
  isTemporal,
  numericType,
  TEXT,
  type ValueType,
} from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { doubleAsText, temporalAsText } from './postgres-conversions.js';
import { unrounded } from './precision.js';
import { toNumber } from './to-number.js';
import { toTemporal } from './to-temporal.js';
import { apply, applyOr, constant, originOf, typed, type Value } from './value.js';

/** Converts as MySQL does. */
export function convert(rewriter: Rewriter, value: Value, to: ValueType): Value {
  const from = value.type;
  if (from === to || to.kind === 'unknown' || to.kind === 'null') return value;
  if (from.kind === 'null') return constant(rewriter, null, to);
  if (from.kind === 'unknown' && !rewriter.isSqlite) {
    const needsText = to.kind === 'binary' || to.kind === 'time';
    return needsText
      ? convert(rewriter, convert(rewriter, value, TEXT), to)
      : { sql: typed(rewriter, value.sql, to), type: to };
  }
  if (isNumeric(to)) return toNumber(rewriter, value, to.kind === 'boolean' ? INTEGER : to);
  if (isTemporal(to)) return toTemporal(rewriter, value, to);
  if (from.kind === to.kind) return { ...value, type: to };
  if (to.kind === 'text') return { ...toText(rewriter, value), type: to };
  const text = from.kind === 'unknown' ? value : convert(rewriter, value, TEXT);
  return apply(rewriter, text, 'binary', to, () =>
    rewriter.isSqlite ? `CAST(${text.sql} AS BLOB)` : `convert_to(${text.sql}, 'UTF8')`,
  );
}

/** The value as the kind of number that it is in arithmetic. */
export function asNumber(rewriter: Rewriter, value: Value): Value {
  const isInteger = isEnumerated(value.type) || originOf(value).number !== undefined;
  return convert(rewriter, value, isInteger ? INTEGER : numericType(value.type));
}

export function toText(rewriter: Rewriter, value: Value): Value {
  const { type, sql } = value;
  if (isTemporal(type))
    return rewriter.isSqlite ? value : applyOr(rewriter, value, 'text', TEXT, () => temporalAsText(sql, type));
  if (type.kind === 'double') return applyOr(rewriter, value, 'text', TEXT, doubleAsText);
  if (type.kind === 'decimal' && type.scale !== undefined) {
    return applyOr(
      rewriter,
      unrounded(value),
      conversion('decimalText', type.scale),
      TEXT,
      (all) => `round(${all}::numeric, ${type.scale!})::text`,
    );
  }
  const decodes = type.kind === 'binary' && !rewriter.isSqlite;
  return apply(rewriter, value, 'text', TEXT, () =>
    decodes ? `convert_from(${sql}, 'UTF8')` : `CAST(${sql} AS text)`,
  );
}
