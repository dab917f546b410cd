import { conversion } from '../../coercion/conversions.js';
import { quotientDigits } from '../../types/operator-types.js';
import {
  DATETIME,
  decimal,
  DOUBLE,
  INTEGER,
  isEnumerated,
  isNumeric,
  isTemporal,
  numericType,
  TEXT,
  UNSIGNED,
  type ValueType,
} from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import {
  doubleAsText,
  temporalAsText,
  textAsDatetime,
  textAsInteger,
  textAsNumeric,
  textAsTime,
  truncated,
  withLeadingZeros,
  wrapped,
} from './postgres-conversions.js';
import { apply, applyOr, constant, isKnown, originOf, typed, type Value, withOrigin } from './value.js';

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

/** With all its digits, for further arithmetic. */
export function unrounded(value: Value): Value {
  const sql = originOf(value).unrounded;
  return sql === undefined ? value : withOrigin(sql, value.type, { unrounded: sql });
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
  if (type.kind !== 'decimal' || type.scale === undefined || (rewriter.isSqlite && digits > 9))
    return rounded(rewriter, sql, type);
  const cut = applyOr(rewriter, { sql, type }, conversion('cut', digits), type, () => `trunc(${sql}, ${digits})`).sql;
  // Rounding to fewer digits gives the same either way.
  return withOrigin(rounded(rewriter, type.scale < digits ? sql : cut, type).sql, type, { unrounded: cut });
}

/** The unsigned number that has the same 64 bits as the signed `bits`. On SQLite the upper half is text. */
export function unsigned(rewriter: Rewriter, bits: Value): Value {
  const { literal } = originOf(bits);
  if (typeof literal === 'bigint' && literal >= 0n) return { ...bits, type: UNSIGNED };
  const sql = rewriter.isSqlite
    ? `unstale_as(${bits.sql}, 'unsigned')`
    : `((${bits.sql} + 18446744073709551616) % 18446744073709551616)`;
  return withOrigin(sql, UNSIGNED, { bits: bits.sql });
}

function toText(rewriter: Rewriter, value: Value): Value {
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

function toNumber(rewriter: Rewriter, given: Value, to: ValueType): Value {
  const value = numberOrText(rewriter, given);
  const { sql, type: from } = value;
  const { isSqlite } = rewriter;
  const isText = from.kind === 'text';
  if (to.kind === 'double') {
    if (from.kind === 'double') return value;
    const all = unrounded(value).sql;
    return apply(rewriter, value, 'double', to, () =>
      isSqlite ? `CAST(${all} AS REAL)` : `${isText ? textAsNumeric(sql) : all}::float8`,
    );
  }
  if (to.kind === 'integer') {
    if (from.kind === 'integer') return { ...value, type: to };
    if (from.kind === 'decimal')
      return applyOr(rewriter, value, 'rounded', to, () => wrapped(`round(${sql}::numeric)`));
    return applyOr(rewriter, value, 'signed', to, isText ? textAsInteger : () => wrapped(`round(${sql})::numeric`));
  }
  const { scale } = to;
  if (from.kind === 'decimal' && (scale === undefined || (from.scale ?? Infinity) <= scale)) {
    const all = originOf(value).unrounded;
    return all === undefined || scale === from.scale ? { ...value, type: to } : rounded(rewriter, all, to);
  }
  if (from.kind === 'integer') return isSqlite ? { ...value, type: to } : { sql: typed(rewriter, sql, to), type: to };
  const numeric = (all: string): string =>
    isText ? textAsNumeric(all) : `${all}${from.kind === 'double' ? '::text' : ''}::numeric`;
  if (scale === undefined) return { sql: isSqlite ? `CAST(${sql} AS REAL)` : numeric(sql), type: to };
  const step = conversion(from.kind === 'decimal' ? 'settled' : 'decimal', scale);
  return applyOr(rewriter, unrounded(value), step, to, (all) => `round(${numeric(all)}, ${scale})`);
}

/** Takes the kinds that have a numeric reading of their own to a number, or to the text that holds it. */
function numberOrText(rewriter: Rewriter, value: Value): Value {
  const { type } = value;
  const { number } = originOf(value);
  if (number !== undefined) return constant(rewriter, number, INTEGER);
  if (type.members) return memberPosition(rewriter, value);
  if (type.flags) return memberBits(rewriter, value);
  if (type.json) return { sql: `replace(ltrim(${value.sql}, '"'), 'true', '1')`, type: TEXT };
  if (type.kind === 'binary') return toText(rewriter, value);
  if (!isTemporal(type)) return value;
  if (isKnown(value)) return apply(rewriter, value, 'packed', TEXT);
  const clock = `replace(${toText(rewriter, value).sql}, ':', '')`;
  const digits = type.kind === 'time' ? clock : `replace(replace(${clock}, '-', ''), ' ', '')`;
  return type.scale
    ? { sql: `CAST(${digits} AS numeric)`, type: decimal(type.scale) }
    : { sql: `CAST(${digits} AS bigint)`, type: INTEGER };
}

function memberPosition(rewriter: Rewriter, { sql, type }: Value): Value {
  const branches = type.members!.map((member, at) => `WHEN ${rewriter.quote(member)} THEN ${at + 1}`);
  return { sql: `CASE ${sql} ${branches.join(' ')} WHEN '' THEN 0 END`, type: INTEGER };
}

function memberBits(rewriter: Rewriter, { sql, type }: Value): Value {
  const has = (member: string): string =>
    `sign(${rewriter.isSqlite ? 'instr' : 'strpos'}(',' || ${sql} || ',', ${rewriter.quote(`,${member},`)}))`;
  return {
    sql: `(${type.flags!.map((member, at) => `(CAST(${has(member)} AS bigint) << ${at})`).join(' + ')})`,
    type: INTEGER,
  };
}

function toTemporal(rewriter: Rewriter, given: Value, to: ValueType): Value {
  const from = given.type;
  const scale = to.kind === 'date' ? -1 : (to.scale ?? 0);
  // A Date parameter may have milliseconds that its type does not show.
  if (from.kind === to.kind && (from.scale ?? 0) === (to.scale ?? 0) && !originOf(given).parameter) return given;
  if (from.kind === 'time' && to.kind !== 'time') return toTemporal(rewriter, onToday(rewriter, given), to);
  if (from.kind === 'date' && to.kind === 'time')
    return toTemporal(rewriter, toTemporal(rewriter, given, DATETIME), to);
  const value = isTemporal(from) || isKnown(given) || rewriter.isSqlite ? given : convert(rewriter, given, TEXT);
  return applyOr(rewriter, value, conversion(to.kind === 'time' ? 'time' : 'datetime', scale), to, (plain) => {
    const isText = !isTemporal(from);
    const sql = isNumeric(from) && to.kind !== 'time' ? withLeadingZeros(plain) : plain;
    if (to.kind === 'date') return `${isText ? textAsDatetime(sql) : sql}::date`;
    let result = isText ? textAsDatetime(sql) : `${sql}::timestamp`;
    if (to.kind === 'time')
      result = isText
        ? textAsTime(sql)
        : from.kind === 'time'
          ? sql
          : `GREATEST(${sql}, CASE WHEN ${sql} IS NOT NULL THEN '0001-01-01'::timestamp END)::time::interval`;
    return isText || (from.scale ?? 0) > scale
      ? truncated(result, to.kind === 'time' ? 'time' : 'datetime', scale)
      : result;
  });
}

function onToday(rewriter: Rewriter, time: Value): Value {
  const type: ValueType = { kind: 'datetime', scale: 6 };
  if (!rewriter.isSqlite) return { sql: `((now() AT TIME ZONE 'UTC')::date + ${time.sql})`, type };
  return {
    sql: `strftime('%Y-%m-%d %H:%M:%f000', 'now', 'start of day', ${apply(rewriter, time, 'seconds', DOUBLE).sql} || ' seconds')`,
    type,
  };
}
