import { conversion } from '../../coercion/conversions.js';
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
import { renderCall } from '../expressions/call.js';
import { columnSql } from '../expressions/column.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber, convert } from './convert.js';
import { isIndexed, isUuid, needsKey, textKey } from './keys.js';
import { apply, isKnown, originOf, typed, untyped, type Value } from './value.js';

type Pair = readonly [left: string, right: string];

export const MIRRORED = { '=': '=', '<>': '<>', '<=>': '<=>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

const INTEGER_BOUNDS = {
  '=': 'whole',
  '<>': 'whole',
  '<=>': 'whole',
  '<': 'ceiling',
  '>=': 'ceiling',
  '<=': 'floor',
  '>': 'floor',
};

/** Both sides in a form in which the engine's own operator gives MySQL's answer. A column stays bare where it can. */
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
  return RANKS[value.type.kind] + (isKnown(value) ? 0 : 0.5);
}

function alignTo(rewriter: Rewriter, operator: ComparisonOperator, lead: Value, other: Value): Pair {
  const { kind } = lead.type;
  const both = (type: ValueType): Pair => [convert(rewriter, lead, type).sql, convert(rewriter, other, type).sql];
  if (other.type.kind === 'null' && !originOf(other).parameter)
    return [lead.sql, convert(rewriter, other, lead.type).sql];
  if (kind === 'unknown') return alignUnknown(rewriter, lead, other);
  if (isTemporal(lead.type)) return alignTemporal(rewriter, lead, other);
  if (kind === 'binary') return both(BINARY);
  if (kind === 'text' || kind === 'null') return alignText(rewriter, operator, lead, other);
  if (isNumeric(other.type) && !(other.type.kind === 'double' && isKnown(other))) return [lead.sql, other.sql];
  if (originOf(other).number !== undefined || isEnumerated(other.type))
    return [lead.sql, asNumber(rewriter, other).sql];
  if (kind === 'integer' && isKnown(other))
    return [lead.sql, apply(rewriter, other, INTEGER_BOUNDS[operator], INTEGER).sql];
  if (kind === 'decimal' && isKnown(other)) return [lead.sql, convert(rewriter, other, { kind, scale: 30 }).sql];
  return [lead.sql, convert(rewriter, other, DOUBLE).sql];
}

function alignText(rewriter: Rewriter, operator: ComparisonOperator, lead: Value, other: Value): Pair {
  if (
    isUuid(rewriter, lead) &&
    (operator === '=' || operator === '<>') &&
    (isKnown(other) || isUuid(rewriter, other))
  ) {
    const native = (value: Value): string =>
      isKnown(value)
        ? `${apply(rewriter, value, 'uuid', TEXT).sql}::uuid${originOf(value).parameter?.list ? '[]' : ''}`
        : columnSql(rewriter, originOf(value).column!);
    return [native(lead), native(other)];
  }
  const unquotes = (operator === '=' || operator === '<>') && !lead.type.json !== !other.type.json;
  const [a, b] = [lead, other].map((value) =>
    unquotes && value.type.json ? renderCall(rewriter, 'JSON_UNQUOTE', [value]) : value,
  ) as [Value, Value];
  const exact = a.type.caseSensitive ?? b.type.caseSensitive;
  // An explicit COLLATE wins over a column's.
  const overridden = [a, b].some((value) => originOf(value).collated && !value.type.caseSensitive);
  return [textKey(rewriter, a, exact && !overridden), textKey(rewriter, b, exact && !overridden)];
}

function alignTemporal(rewriter: Rewriter, lead: Value, other: Value): Pair {
  const { kind, scale = 0 } = lead.type;
  const { datesAreText } = rewriter.engine.traits;
  if (isNumeric(other.type) && (!isKnown(other) || kind === 'time')) return [asNumber(rewriter, lead).sql, other.sql];
  if (kind === 'time') {
    if (datesAreText && isIndexed(lead)) return [lead.sql, convert(rewriter, other, lead.type).sql];
    const [a, b] = [lead, other].map(
      (value) =>
        (datesAreText ? apply(rewriter, value, 'seconds', DOUBLE) : convert(rewriter, value, { kind, scale: 6 })).sql,
    );
    return [a!, b!];
  }
  if (isKnown(other) && other.type.kind !== 'time') {
    const step = conversion('moment', kind === 'date' ? -1 : scale);
    const bare = originOf(lead).parameter ? apply(rewriter, lead, step, lead.type) : lead;
    return [bare.sql, apply(rewriter, other, step, { kind: 'datetime', scale: 6 }).sql];
  }
  const isDated = other.type.kind === 'date' || other.type.kind === 'datetime';
  if (isDated && !datesAreText) return [lead.sql, other.sql];
  if (datesAreText && !isTemporal(other.type)) {
    return [lead.sql, apply(rewriter, other, conversion('moment', kind === 'date' ? -1 : scale), lead.type).sql];
  }
  if (datesAreText && isDated && originOf(lead).parameter) {
    const [b, a] = alignTemporal(rewriter, other, lead);
    return [a, b];
  }
  const type = isDated ? commonType([lead.type, other.type]) : ({ kind: 'datetime', scale: 6 } as const);
  const converted = convert(rewriter, other, type).sql;
  if (isTemporal(other.type)) return [convert(rewriter, lead, type).sql, converted];
  // A value that is not a valid date compares as the zero date.
  const zero = typed(rewriter, zeroDate(rewriter.engine.name), type);
  return [
    convert(rewriter, lead, type).sql,
    `COALESCE(${converted}, CASE WHEN ${other.sql} IS NOT NULL THEN ${zero} END)`,
  ];
}

/** Leaves the comparison to the engine, as one side has no known type. */
function alignUnknown(rewriter: Rewriter, lead: Value, other: Value): Pair {
  return rewriter.choose({
    sqlite: () => alignByRowType(rewriter, lead, other),
    postgres: () => [lead.sql, untyped(rewriter, other, lead.sql)],
  });
}

/** A SQLite column without a type may hold text in one row and a number in the next. */
function alignByRowType(rewriter: Rewriter, lead: Value, other: Value): Pair {
  if (!rewriter.schema) return [lead.sql, other.sql];
  const holdsText = `typeof(${lead.sql}) = 'text'`;
  if (isNumeric(other.type) && !isIndexed(lead))
    return [`iif(${holdsText}, CAST(${lead.sql} AS REAL), ${lead.sql})`, other.sql];
  if (!needsKey(rewriter, other.type)) return [lead.sql, other.sql];
  const key = textKey(rewriter, other);
  const adapts = other.type.kind === 'text' && !originOf(other).parameter?.list;
  return [textKey(rewriter, lead), adapts ? `iif(${holdsText}, ${key}, ${convert(rewriter, other, DOUBLE).sql})` : key];
}
