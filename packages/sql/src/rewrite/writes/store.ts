import { conversion, THEN } from '../../coercion/conversions.js';
import { share } from '../../fragments/share.js';
import { currentDatetime } from '../../functions/temporal/clock.js';
import type { Column } from '../../schema/schema.js';
import {
  BINARY,
  decimal,
  DOUBLE,
  isEnumerated,
  isNumeric,
  isTemporal,
  TEXT,
  type ValueType,
  withKnownScale,
} from '../../types/value-type.js';
import { bounded, largestDecimal } from '../expressions/cast.js';
import { isForeignType } from '../expressions/column.js';
import type { Rewriter } from '../rewriter.js';
import { truncated } from '../values/postgres-conversions.js';
import { roundedToScale } from '../values/precision.js';
import {
  ALL_COLUMNS,
  apply,
  applyWithPostgresSql,
  constant,
  originOf,
  typed,
  untyped,
  type Value,
} from '../values/value.js';
import { enumMember, setMembers } from './members.js';

const INTEGER_BITS = new Map(Object.entries({ tinyint: 8, smallint: 16, mediumint: 24, int: 32 }));

/** The value that MariaDB would store in the column. One that does not fit is an error, or is adjusted under IGNORE. */
export function storedValue(rewriter: Rewriter, given: Value, column: Column | undefined, ignore: boolean): Value {
  if (!column || given === ALL_COLUMNS) return given;
  return { ...forStorage(rewriter, given, column, ignore), uses: given.uses };
}

function forStorage(rewriter: Rewriter, given: Value, column: Column, ignore: boolean): Value {
  let fit = asColumnType(rewriter, given, column, ignore);
  if (column.mysqlType === 'year') fit = withCentury(fit);
  else if (column.type.kind === 'double' && column.type.scale !== undefined)
    fit = roundedToScale(rewriter, rewriter.convert(fit, DOUBLE), column.type.scale);
  else if (!column.nullable && column.mysqlType.startsWith('timestamp')) fit = orNow(rewriter, fit, column);
  const value = ignore && given.type.kind !== 'null' ? coercedByIgnore(rewriter, given, fit, column) : fit;
  if (!ignore || column.nullable || column.autoIncrement || column.type.kind === 'unknown') return value;
  const { literal } = originOf(value);
  if (literal !== undefined) return literal === null ? implicitDefault(rewriter, column) : value;
  return { sql: `COALESCE(${value.sql}, ${implicitDefault(rewriter, column).sql})`, type: value.type };
}

/** NULL sets a TIMESTAMP that cannot hold it to the current time. */
function orNow(rewriter: Rewriter, value: Value, { type }: Column): Value {
  const { literal, parameter } = originOf(value);
  if (parameter || (literal !== undefined && literal !== null)) return value;
  return { sql: `COALESCE(${value.sql}, ${currentDatetime(type.scale ?? 0, rewriter.engine.name)})`, type };
}

/** Under IGNORE, a number out of range becomes the nearest one in range, and a wrong date the zero date. */
function coercedByIgnore(rewriter: Rewriter, given: Value, value: Value, column: Column): Value {
  // A dump has millions of literals, so these are adjusted here and not by SQL.
  const { literal } = originOf(value);
  if (isTemporal(column.type)) {
    if (literal !== undefined) return literal === null ? implicitDefault(rewriter, column) : value;
    const sql = `COALESCE(${value.sql}, CASE WHEN ${given.sql} IS NOT NULL THEN ${implicitDefault(rewriter, column).sql} END)`;
    return { sql, type: value.type };
  }
  const range = column.autoIncrement ? undefined : rangeOf(column);
  if (literal === undefined) return range ? bounded(rewriter, { ...value, uses: given.uses }, ...range) : value;
  const [least, most] = range ?? [column.type.unsigned ? '0' : undefined];
  const nearest = Number(literal) < Number(least) ? least : Number(literal) > Number(most) ? most : undefined;
  return nearest === undefined ? value : rewriter.convert(constant(rewriter, nearest, TEXT), column.type);
}

function rangeOf({ mysqlType, type }: Column): [least: string, most: string] | undefined {
  const [, name = '', precision] = /^(\w+)(?:\((\d+))?/.exec(mysqlType) ?? [];
  const bits = INTEGER_BITS.get(name);
  if (bits)
    return type.unsigned ? ['0', String(2 ** bits - 1)] : [String(-(2 ** (bits - 1))), String(2 ** (bits - 1) - 1)];
  if (name !== 'decimal' || !precision) return undefined;
  const most = largestDecimal(Number(precision), type.scale ?? 0);
  return [type.unsigned ? '0' : `-${most}`, most];
}

/** The SQL that the engine's column takes. */
export function toNative(rewriter: Rewriter, value: Value, column: Column | undefined): string {
  if (!column) return untyped(rewriter, value, 'a column');
  if (!isForeignType(rewriter, column)) return value.sql;
  if (column.nativeType === 'boolean') return `(${value.sql} <> 0)`;
  // A cast to a type with a length would cut long text silently, whereas an assignment raises an error.
  if (/^(character|real|time)/.test(column.nativeType) && !column.nativeType.endsWith(']')) return value.sql;
  return `CAST(${rewriter.convert(value, TEXT).sql} AS ${column.nativeType})`;
}

export function implicitDefault(rewriter: Rewriter, { type }: Column): Value {
  const text = type.members?.[0] ?? (isTemporal(type) ? (type.kind === 'time' ? '0' : '0000-00-00') : '');
  return rewriter.convert(constant(rewriter, text, TEXT), type);
}

function asColumnType(rewriter: Rewriter, value: Value, column: Column, ignore: boolean): Value {
  const { name, mysqlType } = column;
  const type = withKnownScale(column.type);
  const from = value.type;
  if (from.kind === 'null' || from.kind === 'unknown')
    return from.kind === 'null' ? rewriter.convert(value, type) : value;
  if (type.kind === 'text') return asTextColumn(rewriter, value, column, ignore);
  if (type.kind === 'unknown') return value;
  if (mysqlType.startsWith('binary')) return padded(rewriter, value, Number(/\d+/.exec(mysqlType) ?? 1));
  if (mysqlType.startsWith('bit') && (from.kind === 'text' || from.kind === 'binary'))
    return fromBytes(rewriter, value, type);
  const isText = from.kind === 'text' && !isEnumerated(from);
  if (isTemporal(type) && !isTemporal(from) && !ignore) {
    const scale = type.kind === 'date' ? -1 : (type.scale ?? 0);
    const conversions =
      type.kind === 'time'
        ? [conversion('checkTime', name), conversion('time', scale)]
        : [conversion('checkDate', name), conversion('datetime', scale)];
    return applyWithPostgresSql(rewriter, value, conversions.join(THEN), type, () => {
      const text = `regexp_replace(${rewriter.convert(value, TEXT).sql}, '^0000-00-00.*', '-infinity')`;
      return type.kind === 'date'
        ? `${text}::date`
        : truncated(typed(rewriter, text, type), type.kind === 'time' ? 'time' : 'datetime', scale, value);
    });
  }
  if (!isNumeric(type) || !(isText || (from.kind === 'double' && type.kind === 'integer')))
    return rewriter.convert(value, type);
  const target: ValueType = type.kind === 'integer' && column.nativeType.startsWith('numeric') ? decimal(0) : type;
  const conversionName =
    target.kind === 'integer'
      ? conversion('storedInteger', name)
      : target.kind === 'double' || target.scale === undefined
        ? 'double'
        : conversion('decimal', target.scale);
  return applyWithPostgresSql(
    rewriter,
    value,
    ignore ? conversionName : conversion('checkNumber', name) + THEN + conversionName,
    target,
    (sql) => {
      const number =
        isText && ignore
          ? rewriter.convert(value, { kind: 'decimal' })
          : isText
            ? { sql: `${sql}::numeric`, type: { kind: 'decimal' as const }, uses: value.uses }
            : value;
      return rewriter.convert(number, target).sql;
    },
  );
}

function padded(rewriter: Rewriter, value: Value, length: number): Value {
  return applyWithPostgresSql(rewriter, rewriter.convert(value, BINARY), conversion('padded', length), BINARY, (sql) =>
    share(value, [sql], (bytes) => `(${bytes} || decode(repeat('00', ${length} - length(${bytes})), 'hex'))`),
  );
}

/** A string stored in a BIT column is read as the bits of its bytes, which is how dumps write them. */
function fromBytes(rewriter: Rewriter, value: Value, type: ValueType): Value {
  return applyWithPostgresSql(
    rewriter,
    rewriter.convert(value, BINARY),
    'bits',
    type,
    (sql) => `('x' || lpad(encode(${sql}, 'hex'), 16, '0'))::bit(64)::bigint`,
  );
}

function asTextColumn(rewriter: Rewriter, value: Value, { type, mysqlType }: Column, ignore: boolean): Value {
  const text = rewriter.convert(value, TEXT);
  if (type.members) return enumMember(rewriter, value, text, type, ignore);
  if (type.flags) return setMembers(rewriter, text, type, ignore);
  if (mysqlType === 'uuid') return { sql: `lower(${text.sql})`, type };
  const [, kind, length] = /^(char|varchar)\((\d+)\)/.exec(mysqlType) ?? [];
  const trimmed =
    kind === 'char' ? apply(rewriter, text, 'trimmed', type, () => `rtrim(${text.sql})`) : { ...text, type };
  if (!ignore || !length) return trimmed;
  const { literal } = originOf(trimmed);
  if (literal === null || (typeof literal === 'string' && literal.length <= Number(length))) return trimmed;
  // SQLite's own substr ends a text at its first NUL.
  const sql = rewriter.choose({
    sqlite: () => `mysql_left(${trimmed.sql}, ${length})`,
    postgres: () => `substr(${trimmed.sql}, 1, ${length})`,
  });
  return { sql, type };
}

function withCentury({ sql, type }: Value): Value {
  return {
    sql: `(${sql} + CASE WHEN ${sql} BETWEEN 1 AND 69 THEN 2000 WHEN ${sql} BETWEEN 70 AND 99 THEN 1900 ELSE 0 END)`,
    type,
  };
}
