import { conversion } from '../../coercion/conversions.js';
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
import { apply, applyWithPostgresSql, constant, originOf, typedValue, untyped, type Value } from './value.js';

/** Converts as MySQL does. */
export function convert(rewriter: Rewriter, value: Value, to: ValueType): Value {
  const result = toType(rewriter, value, to);
  return result.uses === undefined ? { ...result, uses: value.uses } : result;
}

function toType(rewriter: Rewriter, value: Value, to: ValueType): Value {
  const from = value.type;
  if (from === to || to.kind === 'null') return value;
  if (to.kind === 'unknown') return forUnknownType(rewriter, value);
  if (from.kind === 'null') return constant(rewriter, null, to);
  if (from.kind !== 'unknown') return byKind(rewriter, value, to);
  return rewriter.choose({
    sqlite: () => byKind(rewriter, value, to),
    postgres: () => postgresFromUnknown(rewriter, value, to),
  });
}

function postgresFromUnknown(rewriter: Rewriter, value: Value, to: ValueType): Value {
  if (to.kind === 'time')
    return { sql: truncated(unknownAsTime(value.sql, value), 'time', to.scale ?? 0, value), type: to };
  if (to.kind !== 'binary') return typedValue(rewriter, value.sql, to);
  // `pg_typeof` fails on a parameter that has no cast.
  if (originOf(value).untypedParameter) return convert(rewriter, convert(rewriter, value, TEXT), to);
  return { sql: unknownAsBytes(value.sql, value), type: to };
}

function byKind(rewriter: Rewriter, value: Value, to: ValueType): Value {
  const from = value.type;
  if (isNumeric(to)) return toNumber(rewriter, value, to.kind === 'boolean' ? INTEGER : to);
  if (isTemporal(to)) return toTemporal(rewriter, value, to);
  if (from.kind === to.kind) return { ...value, type: to };
  if (to.kind === 'text') return { ...toText(rewriter, value), type: to };
  const text = from.kind === 'unknown' ? value : convert(rewriter, value, TEXT);
  return apply(rewriter, text, 'binary', to, () => rewriter.engine.casts.textAsBytes(text.sql));
}

/** Removes a text literal's cast, so that PostgreSQL can give it the type of the value that it is combined with. */
function forUnknownType(rewriter: Rewriter, value: Value): Value {
  if (!rewriter.engine.traits.staticTypes || value.type.kind !== 'text' || originOf(value).parameter) return value;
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
    return rewriter.engine.traits.datesAreText
      ? value
      : applyWithPostgresSql(rewriter, value, 'text', TEXT, () => temporalAsText(sql, type, value));
  if (type.kind === 'double') {
    if (type.scale === undefined) return applyWithPostgresSql(rewriter, value, 'text', TEXT, doubleAsText);
    return toText(rewriter, convert(rewriter, roundedToScale(rewriter, value, type.scale), decimal(type.scale)));
  }
  if (type.kind === 'decimal' && type.scale !== undefined) {
    return applyWithPostgresSql(
      rewriter,
      unrounded(value),
      conversion('decimalText', type.scale),
      TEXT,
      (all) => `round(${all}::numeric, ${type.scale!})::text`,
    );
  }
  return apply(rewriter, value, 'text', TEXT, () =>
    type.kind === 'binary' ? rewriter.engine.casts.bytesAsText(sql) : `CAST(${sql} AS text)`,
  );
}
