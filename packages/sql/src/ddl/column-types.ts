import { knownCollation } from '../collation/collations.js';
import type { ColumnType } from '../syntax/ddl.js';
import { type ValueKind, type ValueType, withKnownScale } from '../types/value-type.js';

export const INTEGER_BITS: Readonly<Record<string, number>> = {
  tinyint: 8,
  smallint: 16,
  mediumint: 24,
  int: 32,
  bigint: 64,
};

/** The most bytes that each TEXT and BLOB type holds, where that is less than the engines' own limit. */
export const BYTE_LIMITS: Readonly<Record<string, number>> = {
  tinytext: 255,
  text: 65535,
  mediumtext: 16777215,
  tinyblob: 255,
  blob: 65535,
  mediumblob: 16777215,
};

const NAMES: Partial<Record<ValueKind, string>> = {
  integer: 'tinyint smallint mediumint int bigint year bit',
  decimal: 'decimal',
  double: 'float double',
  text: 'char varchar tinytext text mediumtext longtext enum set json uuid inet4 inet6',
  binary:
    'binary varbinary tinyblob blob mediumblob longblob ' +
    'geometry point linestring polygon multipoint multilinestring multipolygon geometrycollection',
  date: 'date',
  datetime: 'datetime timestamp',
  time: 'time',
};

export const TYPE_KINDS: ReadonlyMap<string, ValueKind> = new Map(
  Object.entries(NAMES).flatMap(([kind, names]) => names.split(' ').map((name) => [name, kind as ValueKind] as const)),
);

export function isCaseSensitive(collation: string | undefined): boolean {
  return collation !== undefined && /(^binary|_bin|_cs)$/i.test(collation);
}

/** The type of text with a collation that MySQL names. */
export function collatedText(declared: string | undefined): ValueType {
  if (isCaseSensitive(declared)) return { kind: 'text', caseSensitive: true };
  const collation = knownCollation(declared);
  return collation ? { kind: 'text', collation } : { kind: 'text' };
}

/** The collation, if text compares differently under it than under utf8mb4_general_ci. Only such a one is noted. */
export function notedCollation(declared: string | undefined): string | undefined {
  return isCaseSensitive(declared) || knownCollation(declared) ? declared : undefined;
}

/** A name for which `collatedText` gives this type's collation. */
export function declaredCollation({ caseSensitive, collation }: ValueType): string | undefined {
  return caseSensitive ? 'utf8mb4_bin' : collation;
}

export function isSameCollation(a: ValueType, b: ValueType): boolean {
  return declaredCollation(a) === declaredCollation(b);
}

export function valueTypeOf(type: ColumnType): ValueType {
  const kind = TYPE_KINDS.get(type.name) ?? 'unknown';
  const unsigned = type.unsigned || type.name === 'year' || type.name === 'bit' ? { unsigned: true } : {};
  switch (kind) {
    case 'integer':
      return { kind, ...unsigned };
    case 'decimal':
      return { kind, scale: type.scale ?? 0, ...unsigned };
    case 'double':
      return type.scale === undefined ? { kind } : { kind, scale: type.scale };
    case 'datetime':
    case 'time':
      return { kind, scale: type.length ?? 0 };
    case 'text':
      if (type.name === 'json') return { kind, caseSensitive: true, json: true };
      return {
        ...collatedText(type.collation),
        ...(type.name === 'enum' && { members: type.members }),
        ...(type.name === 'set' && { flags: type.members }),
      };
    default:
      return { kind };
  }
}

/** The type in the form of `Column.mysqlType`: without a collation, and without a display width that has no effect. */
export function typeText({ name, length, scale, members, unsigned, zerofill }: ColumnType): string {
  const meaningless = name === 'year' || (name in INTEGER_BITS && !zerofill && !(name === 'tinyint' && length === 1));
  const size =
    members?.map((member) => `'${member.replace(/['\\]/g, '$&$&')}'`) ?? (meaningless ? [] : [length, scale]);
  const inside = size.filter((part) => part !== undefined).join(',');
  return name + (inside && `(${inside})`) + (unsigned ? ' unsigned' : '') + (zerofill ? ' zerofill' : '');
}

export function integerRange({ name, length, unsigned }: ColumnType): [least: bigint, most: bigint] {
  if (name === 'year') return [0n, 2155n];
  const bits = BigInt(name === 'bit' ? (length ?? 1) : INTEGER_BITS[name]!);
  return unsigned || name === 'bit' ? [0n, 2n ** bits - 1n] : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
}

/** The column type that holds an expression's values, for CREATE TABLE … SELECT and for views. */
export function columnTypeFor(type: ValueType): ColumnType {
  const { kind, scale, unsigned, members, json } = withKnownScale(type);
  switch (kind) {
    case 'boolean':
      return { name: 'int' };
    case 'integer':
      return { name: 'bigint', unsigned };
    case 'decimal':
      return { name: 'decimal', length: 65, scale: scale ?? 30 };
    case 'datetime':
    case 'time':
      return { name: kind, length: scale || undefined };
    case 'double':
    case 'date':
      return { name: kind };
    case 'binary':
      return { name: 'longblob' };
    default:
      if (json) return { name: 'json' };
      return { name: members ? 'enum' : 'longtext', members, collation: declaredCollation(type) };
  }
}
