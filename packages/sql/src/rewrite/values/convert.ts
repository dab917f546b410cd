import { conversion } from '../../coercion/conversions.js';
import { isMarker } from '../../compile/bindings.js';
import {
  decimal,
  INTEGER,
  isEnumerated,
  isNumeric,
  isTemporal,
  numericType,
  TEXT,
  type ValueType,
} from '../../types/value-type.js';
import { renderCall } from '../expressions/call.js';
import type { Rewriter } from '../rewriter.js';
import { doubleAsText, temporalAsText, truncated, unknownAsBytes, unknownAsTime } from './postgres-conversions.js';
import { unrounded } from './precision.js';
import { toNumber } from './to-number.js';
import { toTemporal } from './to-temporal.js';
import { apply, applyOr, constant, originOf, typed, untyped, type Value } from './value.js';

/** Converts as MySQL does. */
export function convert(rewriter: Rewriter, value: Value, to: ValueType): Value {
  const from = value.type;
  if (from === to || to.kind === 'null') return value;
  if (to.kind === 'unknown') return adaptable(rewriter, value);
  if (from.kind === 'null') return constant(rewriter, null, to);
  if (from.kind === 'unknown' && !rewriter.isSqlite) {
    if (to.kind === 'time') return { sql: truncated(unknownAsTime(value.sql), 'time', to.scale ?? 0), type: to };
    if (to.kind !== 'binary') return { sql: typed(rewriter, value.sql, to), type: to };
    // A bare parameter has no type to ask for.
    if (isMarker(value.sql)) return convert(rewriter, convert(rewriter, value, TEXT), to);
    return { sql: unknownAsBytes(value.sql), type: to };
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

/** Beside a value of unknown type, PostgreSQL must be free to read text as that type. */
function adaptable(rewriter: Rewriter, value: Value): Value {
  if (rewriter.isSqlite || value.type.kind !== 'text' || originOf(value).parameter) return value;
  return { sql: untyped(rewriter, value, 'a result'), type: value.type };
}

export function roundedToScale(rewriter: Rewriter, value: Value, scale: number): Value {
  return renderCall(rewriter, 'ROUND', [
    value,
    { ...constant(rewriter, BigInt(scale), INTEGER), constant: String(scale) },
  ]);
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
  if (type.kind === 'double') {
    if (type.scale === undefined) return applyOr(rewriter, value, 'text', TEXT, doubleAsText);
    return toText(rewriter, convert(rewriter, roundedToScale(rewriter, value, type.scale), decimal(type.scale)));
  }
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
