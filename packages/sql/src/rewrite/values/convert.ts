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
import { truncated, unknownAsBytes, unknownAsTime } from './postgres-conversions.js';
import { toNumber } from './to-number.js';
import { toTemporal } from './to-temporal.js';
import { toText } from './to-text.js';
import { apply, constant, originOf, typedValue, untyped, type Value } from './value.js';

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

/** The value as the kind of number that it is in arithmetic. */
export function asNumber(rewriter: Rewriter, value: Value): Value {
  const isInteger = isEnumerated(value.type) || originOf(value).number !== undefined;
  return convert(rewriter, value, isInteger ? INTEGER : numericType(value.type));
}
