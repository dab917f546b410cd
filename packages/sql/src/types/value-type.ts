import { LATIN1_COLLATION } from '../collation/collations.js';

/**
 * The MySQL type of a value. Each kind has one representation per engine, which all translated SQL keeps:
 *
 * | kind     | SQLite                                        | PostgreSQL                   |
 * | -------- | --------------------------------------------- | ---------------------------- |
 * | integer  | INTEGER                                       | smallint, integer or bigint  |
 * | decimal  | the REAL or INTEGER nearest to the value      | numeric, of any scale        |
 * | double   | REAL                                          | double precision             |
 * | text     | TEXT                                          | text or varchar              |
 * | binary   | BLOB                                          | bytea                        |
 * | date     | 'YYYY-MM-DD'                                  | date                         |
 * | datetime | 'YYYY-MM-DD hh:mm:ss', then `scale` digits    | timestamp                    |
 * | time     | '[-]hh:mm:ss', then `scale` digits            | interval                     |
 * | boolean  | 0 or 1                                        | boolean                      |
 *
 * `boolean` is a predicate's result, and an integer to the user. `unknown` arises only without a schema, or from an
 * engine's type that MySQL lacks; such a value is passed on as it is.
 */
export interface ValueType {
  /** The family of types that the value belongs to. */
  readonly kind: ValueKind;
  /**
   * Digits after the point, for decimal, datetime and time. A decimal without one has whatever its value has.
   * A double with one, such as a DOUBLE(11,2), a rounded one or a variance, is shown rounded to it.
   */
  readonly scale?: number;
  /** Whether a number is UNSIGNED. */
  readonly unsigned?: boolean;
  /** Text that compares by its characters, as under a `_bin` collation. */
  readonly caseSensitive?: boolean;
  /** The collation of text that is not `caseSensitive`, without its character set. Absent for utf8mb4_general_ci. */
  readonly collation?: string;
  /** The members of an ENUM, which sorts by their order. */
  readonly members?: readonly string[];
  /** The members of a SET, each of which is one bit of its number. */
  readonly flags?: readonly string[];
  /** Text that holds JSON, and so is embedded in other JSON unquoted. */
  readonly json?: boolean;
}

export type ValueKind =
  'null' | 'boolean' | 'integer' | 'decimal' | 'double' | 'text' | 'binary' | 'date' | 'datetime' | 'time' | 'unknown';

export const NULL: ValueType = { kind: 'null' };
export const BOOLEAN: ValueType = { kind: 'boolean' };
export const INTEGER: ValueType = { kind: 'integer' };
export const UNSIGNED: ValueType = { kind: 'integer', unsigned: true };
export const DOUBLE: ValueType = { kind: 'double' };
export const TEXT: ValueType = { kind: 'text' };
export const BINARY: ValueType = { kind: 'binary' };
export const DATE: ValueType = { kind: 'date' };
export const DATETIME: ValueType = { kind: 'datetime', scale: 0 };
export const TIME: ValueType = { kind: 'time', scale: 0 };
export const UNKNOWN: ValueType = { kind: 'unknown' };

// These types are compared by identity, and never appear in a compiled statement.

/** Text that holds a date or a datetime. Which one is not known, because it came from an operand of unknown type. */
export const DATE_OR_DATETIME_TEXT: ValueType = { kind: 'text' };
export const TRIMMED_SECONDS: ValueType = { kind: 'double' };
const TRIMMED_DATETIME: ValueType = { kind: 'datetime', scale: 6 };
const TRIMMED_TIME: ValueType = { kind: 'time', scale: 6 };

/**
 * Whether a datetime or time is shown without trailing zeros in its fraction, as PostgreSQL's own types are. Also true
 * of its seconds.
 */
export function isTrimmed(type: ValueType): boolean {
  return type === TRIMMED_DATETIME || type === TRIMMED_TIME || type === TRIMMED_SECONDS;
}

export function decimal(scale: number): ValueType {
  return { kind: 'decimal', scale: Math.min(scale, 38) };
}

/** A column's type inside a statement. PostgreSQL's own `timestamp` and `time` state no scale, and hold six digits. */
export function withKnownScale(type: ValueType): ValueType {
  if (type.scale !== undefined) return type;
  return type.kind === 'datetime' ? TRIMMED_DATETIME : type.kind === 'time' ? TRIMMED_TIME : type;
}

/** A double made from two numbers has a fixed scale only if both have one. */
export function doubleFrom(a: ValueType, b: ValueType, moreDigits = 0): ValueType {
  if (isTrimmed(a) || isTrimmed(b)) return TRIMMED_SECONDS;
  const [first, second] = [a, b].map(({ kind, scale }) => (kind === 'integer' || kind === 'boolean' ? 0 : scale));
  return first === undefined || second === undefined ? DOUBLE : fixedDouble(Math.max(first, second) + moreDigits);
}

export function fixedDouble(scale: number): ValueType {
  return scale > 30 ? DOUBLE : { kind: 'double', scale };
}

export function isNumeric({ kind }: ValueType): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'double' || kind === 'boolean';
}

/** ENUM and SET: text that has a number of its own, by which it sorts. */
export function isEnumerated({ members, flags }: ValueType): boolean {
  return members !== undefined || flags !== undefined;
}

export function isTemporal({ kind }: ValueType): boolean {
  return kind === 'date' || kind === 'datetime' || kind === 'time';
}

/** The type that a value has when used as a number: text is a double, and a date the integer YYYYMMDD. */
export function numericType(type: ValueType): ValueType {
  if (type.kind === 'boolean') return INTEGER;
  if (type.kind === 'text' || type.kind === 'binary') return DOUBLE;
  if (isTrimmed(type) && isTemporal(type)) return { kind: 'decimal' };
  if (isTemporal(type)) return type.scale ? decimal(type.scale) : INTEGER;
  return type;
}

/** The type of a value that may come from any of `types`, as in CASE, COALESCE and UNION. */
export function commonType(types: readonly ValueType[]): ValueType {
  const type = types.reduce(merge, NULL);
  return type.kind === 'boolean' ? INTEGER : type;
}

function merge(a: ValueType, b: ValueType): ValueType {
  if (a.kind === 'null') return isEnumerated(b) ? TEXT : b;
  if (b.kind === 'null' || a === b) return a;
  if (a.kind === 'unknown' || b.kind === 'unknown') return UNKNOWN;
  if (a.kind === 'binary' || b.kind === 'binary') return BINARY;
  const scale = Math.max(a.scale ?? 0, b.scale ?? 0);
  if (isNumeric(a) && isNumeric(b)) {
    if (a.kind === 'double' || b.kind === 'double') return doubleFrom(a, b);
    // No integer type holds both signed and unsigned values.
    if (a.kind !== 'decimal' && b.kind !== 'decimal' && !a.unsigned === !b.unsigned)
      return a.unsigned ? UNSIGNED : INTEGER;
    return [a, b].some((type) => type.kind === 'decimal' && type.scale === undefined)
      ? { kind: 'decimal' }
      : decimal(scale);
  }
  if (isTemporal(a) && isTemporal(b)) {
    if (isTrimmed(a) || isTrimmed(b)) return withKnownScale({ kind: a.kind === b.kind ? a.kind : 'datetime' });
    if (a.kind !== b.kind) return { kind: 'datetime', scale };
    return a.kind === 'date' ? DATE : { kind: a.kind, scale };
  }
  if (a.json && b.json) return a;
  return commonText([a, b]);
}

/** The type of text made from `types`. A case-sensitive collation wins, and then any other over latin1's. */
export function commonText(types: readonly ValueType[]): ValueType {
  if (types.some((type) => type.caseSensitive)) return { kind: 'text', caseSensitive: true };
  const names = types.flatMap((type) => type.collation ?? []);
  const collation = names.find((name) => name !== LATIN1_COLLATION) ?? names[0];
  return collation ? { kind: 'text', collation } : TEXT;
}
