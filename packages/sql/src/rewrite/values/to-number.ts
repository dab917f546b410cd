import { conversion } from '../../coercion/conversions.js';
import { decimal, INTEGER, isTemporal, TEXT, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { textAsInteger, textAsNumeric, wrapped } from './postgres-conversions.js';
import { rounded, unrounded } from './precision.js';
import { toText } from './to-text.js';
import {
  apply,
  applyWithPostgresSql,
  constant,
  isLiteralOrParameter,
  originOf,
  typedValue,
  type Value,
} from './value.js';

export function toNumber(rewriter: Rewriter, given: Value, to: ValueType): Value {
  const value = { ...numberOrText(rewriter, given), uses: given.uses };
  const { sql, type: from } = value;

  const isText = from.kind === 'text';
  if (to.kind === 'double') {
    if (from.kind === 'double') return from.scale === to.scale ? value : { ...value, type: to };
    const all = unrounded(value).sql;
    return apply(rewriter, value, 'double', to, () =>
      rewriter.choose({
        sqlite: () => `CAST(${all} AS REAL)`,
        postgres: () => `${isText ? textAsNumeric(sql) : all}::float8`,
      }),
    );
  }
  if (to.kind === 'integer') {
    if (from.kind === 'integer') return { ...value, type: to };
    if (from.kind === 'decimal')
      return applyWithPostgresSql(rewriter, value, 'rounded', to, () => wrapped(`round(${sql}::numeric)`, value));
    return applyWithPostgresSql(
      rewriter,
      value,
      'signed',
      to,
      isText ? textAsInteger : () => wrapped(`round(${sql})::numeric`, value),
    );
  }
  const { scale } = to;
  if (from.kind === 'decimal' && (scale === undefined || (from.scale ?? Infinity) <= scale)) {
    const all = originOf(value).unrounded;
    return all === undefined || scale === from.scale ? { ...value, type: to } : rounded(rewriter, all, to);
  }
  if (from.kind === 'integer')
    return rewriter.engine.traits.staticTypes ? typedValue(rewriter, sql, to) : { ...value, type: to };
  const numeric = (all: string): string =>
    isText ? textAsNumeric(all) : `${all}${from.kind === 'double' ? '::text' : ''}::numeric`;
  if (scale === undefined)
    return { sql: rewriter.choose({ sqlite: () => `CAST(${sql} AS REAL)`, postgres: () => numeric(sql) }), type: to };
  const conversionName = conversion(from.kind === 'decimal' ? 'settled' : 'decimal', scale);
  return applyWithPostgresSql(
    rewriter,
    unrounded(value),
    conversionName,
    to,
    (all) => `round(${numeric(all)}, ${scale})`,
  );
}

/** First converts the kinds that have their own numeric value (ENUM, SET, JSON, dates) to a number or to its text. */
function numberOrText(rewriter: Rewriter, value: Value): Value {
  const { type } = value;
  const { number } = originOf(value);
  if (number !== undefined) return constant(rewriter, number, INTEGER);
  if (type.members) return memberPosition(rewriter, value);
  if (type.flags) return memberBits(rewriter, value);
  if (type.json) return { sql: `replace(ltrim(${value.sql}, '"'), 'true', '1')`, type: TEXT };
  if (type.kind === 'binary') return toText(rewriter, value);
  if (!isTemporal(type)) return value;
  if (isLiteralOrParameter(value)) return apply(rewriter, value, 'packed', TEXT);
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
    `sign(${rewriter.engine.comparisons.positionFunction}(',' || ${sql} || ',', ${rewriter.quote(`,${member},`)}))`;
  return {
    sql: `(${type.flags!.map((member, at) => `(CAST(${has(member)} AS bigint) << ${at})`).join(' + ')})`,
    type: INTEGER,
  };
}
