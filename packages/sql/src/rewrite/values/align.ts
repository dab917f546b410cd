import { conversion } from '../../coercion/conversions.js';
import { ENGINE_COLLATION } from '../../collation/collations.js';
import { zeroDate } from '../../functions/temporal/arguments.js';
import type { ComparisonOperator } from '../../syntax/index.js';
import {
  BINARY,
  commonType,
  DOUBLE,
  INTEGER,
  isEnumerated,
  isNumeric,
  isTemporal,
  TEXT,
  type ValueType,
} from '../../types/value-type.js';
import { columnSql } from '../expressions/column.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber } from './convert.js';
import { comparedAs, isIndexed, isUuid, needsKey, textKey } from './keys.js';
import { apply, isLiteralOrParameter, originOf, typed, untyped, type Value } from './value.js';

type Pair = readonly [left: string, right: string];

export const MIRRORED = { '=': '=', '<>': '<>', '<=>': '<=>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

const INTEGER_ROUNDINGS = {
  '=': 'whole',
  '<>': 'whole',
  '<=>': 'whole',
  '<': 'ceiling',
  '>=': 'ceiling',
  '<=': 'floor',
  '>': 'floor',
};

/**
 * Converts both sides so that the engine's operator gives MySQL's answer. Where possible a column is left unconverted,
 * so that its index can be used.
 */
export function align(rewriter: Rewriter, operator: ComparisonOperator, left: Value, right: Value): Pair {
  if (rank(left) >= rank(right)) return alignTo(rewriter, operator, left, right);
  const [b, a] = alignTo(rewriter, MIRRORED[operator], right, left);
  return [a, b];
}

const RANKS = {
  null: 0,
  text: 1,
  binary: 2,
  boolean: 3,
  integer: 3,
  decimal: 3,
  double: 3,
  time: 4,
  date: 5,
  datetime: 5,
  unknown: 6,
};

/** The side of higher rank decides how the two are compared. */
function rank(value: Value): number {
  return RANKS[value.type.kind] + (isLiteralOrParameter(value) ? 0 : 0.5);
}

function alignTo(rewriter: Rewriter, operator: ComparisonOperator, leader: Value, other: Value): Pair {
  const { kind } = leader.type;
  const both = (type: ValueType): Pair => [rewriter.convert(leader, type).sql, rewriter.convert(other, type).sql];
  if (other.type.kind === 'null' && !originOf(other).parameter)
    return [leader.sql, rewriter.convert(other, leader.type).sql];
  if (kind === 'unknown') return alignUnknown(rewriter, leader, other);
  if (isTemporal(leader.type)) return alignTemporal(rewriter, leader, other);
  if (kind === 'binary') return both(BINARY);
  if (kind === 'text' || kind === 'null') return alignText(rewriter, operator, leader, other);
  if (isNumeric(other.type) && !(other.type.kind === 'double' && isLiteralOrParameter(other)))
    return [leader.sql, other.sql];
  if (originOf(other).number !== undefined || isEnumerated(other.type))
    return [leader.sql, asNumber(rewriter, other).sql];
  if (kind === 'integer' && isLiteralOrParameter(other))
    return [leader.sql, apply(rewriter, other, INTEGER_ROUNDINGS[operator], INTEGER).sql];
  if (kind === 'decimal' && isLiteralOrParameter(other))
    return [leader.sql, rewriter.convert(other, { kind, scale: 30 }).sql];
  return [leader.sql, rewriter.convert(other, DOUBLE).sql];
}

function alignText(rewriter: Rewriter, operator: ComparisonOperator, leader: Value, other: Value): Pair {
  if (
    isUuid(rewriter, leader) &&
    (operator === '=' || operator === '<>') &&
    (isLiteralOrParameter(other) || isUuid(rewriter, other))
  ) {
    const native = (value: Value): string =>
      isLiteralOrParameter(value)
        ? `${apply(rewriter, value, 'uuid', TEXT).sql}::uuid${originOf(value).parameter?.list ? '[]' : ''}`
        : columnSql(rewriter, originOf(value).column!);
    return [native(leader), native(other)];
  }
  const unquotes = (operator === '=' || operator === '<>') && !leader.type.json !== !other.type.json;
  const [a, b] = [leader, other].map((value) =>
    unquotes && value.type.json ? rewriter.call('JSON_UNQUOTE', [value]) : value,
  ) as [Value, Value];
  const as = comparedAs(a, b);
  if (as.collation !== ENGINE_COLLATION) return [textKey(rewriter, a, as), textKey(rewriter, b, as)];
  const key = textKey(rewriter, a, as);
  // Without a cast, a constant takes the column's own type, such as citext.
  return [key, isLiteralOrParameter(b) ? untyped(rewriter, b, key) : textKey(rewriter, b, as)];
}

function alignTemporal(rewriter: Rewriter, leader: Value, other: Value): Pair {
  const { kind, scale = 0 } = leader.type;
  const { datesAreText } = rewriter.engine.traits;
  if (isNumeric(other.type) && (!isLiteralOrParameter(other) || kind === 'time'))
    return [asNumber(rewriter, leader).sql, other.sql];
  if (kind === 'time') {
    if (datesAreText && isIndexed(leader)) return [leader.sql, rewriter.convert(other, leader.type).sql];
    const [a, b] = [leader, other].map(
      (value) =>
        (datesAreText ? apply(rewriter, value, 'seconds', DOUBLE) : rewriter.convert(value, { kind, scale: 6 })).sql,
    );
    return [a!, b!];
  }
  if (isLiteralOrParameter(other) && other.type.kind !== 'time') {
    const conversionName = conversion('moment', kind === 'date' ? -1 : scale);
    const bare = originOf(leader).parameter ? apply(rewriter, leader, conversionName, leader.type) : leader;
    return [bare.sql, apply(rewriter, other, conversionName, { kind: 'datetime', scale: 6 }).sql];
  }
  const isDated = other.type.kind === 'date' || other.type.kind === 'datetime';
  if (isDated && !datesAreText) return [leader.sql, other.sql];
  if (datesAreText && !isTemporal(other.type)) {
    return [leader.sql, apply(rewriter, other, conversion('moment', kind === 'date' ? -1 : scale), leader.type).sql];
  }
  if (datesAreText && isDated && originOf(leader).parameter) {
    const [b, a] = alignTemporal(rewriter, other, leader);
    return [a, b];
  }
  const type = isDated ? commonType([leader.type, other.type]) : ({ kind: 'datetime', scale: 6 } as const);
  const converted = rewriter.convert(other, type).sql;
  if (isTemporal(other.type)) return [rewriter.convert(leader, type).sql, converted];
  // A value that is not a valid date compares as the zero date.
  const zero = typed(rewriter, zeroDate(rewriter.engine.name), type);
  return [
    rewriter.convert(leader, type).sql,
    `COALESCE(${converted}, CASE WHEN ${other.sql} IS NOT NULL THEN ${zero} END)`,
  ];
}

/** Leaves the comparison to the engine, as one side has no known type. */
function alignUnknown(rewriter: Rewriter, leader: Value, other: Value): Pair {
  return rewriter.choose({
    sqlite: () => alignByRowType(rewriter, leader, other),
    postgres: () => [leader.sql, untyped(rewriter, other, leader.sql)],
  });
}

/** A SQLite column without a type may hold text in one row and a number in the next. */
function alignByRowType(rewriter: Rewriter, leader: Value, other: Value): Pair {
  if (!rewriter.schema || leader.type.collation === ENGINE_COLLATION) return [leader.sql, other.sql];
  const holdsText = `typeof(${leader.sql}) = 'text'`;
  if (isNumeric(other.type) && !isIndexed(leader))
    return [`iif(${holdsText}, CAST(${leader.sql} AS REAL), ${leader.sql})`, other.sql];
  if (!needsKey(rewriter, other.type)) return [leader.sql, other.sql];
  const key = textKey(rewriter, other);
  const adapts = other.type.kind === 'text' && !originOf(other).parameter?.list;
  return [
    textKey(rewriter, leader),
    adapts ? `iif(${holdsText}, ${key}, ${rewriter.convert(other, DOUBLE).sql})` : key,
  ];
}
