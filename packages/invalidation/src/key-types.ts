import {
  BYTE_LIMITS,
  type Column,
  GENERAL_COLLATION,
  integerRange,
  isPlainInteger,
  readColumnType,
} from '@unstale/sql';

/** How the values of a column compare. */
export interface KeyType {
  /** One text for all values that the database may take as equal, or `undefined` if that is not certain. */
  keyOf(value: unknown): string | undefined;
  /** Whether a value that has a key is stored as it is. MySQL may cut or clamp one that does not fit. */
  fits(value: unknown): boolean;
}

/**
 * Collations under which printable ASCII texts are equal only if they differ in nothing but case and trailing spaces.
 * Others may ignore punctuation, or take I for J. The last two lines are PostgreSQL's own, which compare bytes.
 */
const KNOWN_COLLATIONS = [
  /^(utf8(mb[34])?|latin1|ascii)_((general|swedish|unicode|unicode_520|0900|uca1400)_)?((nopad|a[is])_)*(c[is]|bin)$/,
  /^(BINARY|NOCASE|RTRIM)$/,
  /^(C|POSIX|default|ucs_basic|unicode|pg_c_utf8|C\.utf-?8)$/i,
  /^([a-z]{2,3}_[A-Z]{2}(\.(utf8|UTF-8))?|[a-z]{2,3}(-[A-Z]{2})?-x-icu)$/,
];
/** Those of them whose equal texts `GENERAL_COLLATION` knows beyond ASCII too. */
const FOLDED_COLLATIONS = /^(utf8(mb[34])?_(general_ci|bin)|BINARY|NOCASE|RTRIM|C|POSIX)$/;

const PRINTABLE_ASCII = /^[ -~]*$/;
const PRINTABLE_BMP = /^[ -\ud7ff\ue000-\ufdcf\ufdf0-\ufffc]*$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DIGITS = /^-?\d{1,20}$/;
const DATE = /^[1-9]\d{3}-\d\d-\d\d$/;

/** `undefined` for a type or collation whose equal values we cannot tell, such as a float or a timestamp. */
export function keyTypeOf(column: Column): KeyType | undefined {
  const { type, mysqlType, nativeType } = column;
  if (nativeType === 'uuid') return { keyOf: uuidKey, fits: () => true };
  if (type.kind === 'date') return { keyOf: dateKey, fits: () => true };
  if (type.kind === 'text') return textType(column);
  const declared = readColumnType(mysqlType);
  if (declared && isPlainInteger(column)) {
    const [least, most] = integerRange(declared).map(Number) as [number, number];
    return { keyOf: integerKey, fits: (value) => Number(value) >= least && Number(value) <= most };
  }
  if (type.kind !== 'binary' || !/binary|blob/.test(mysqlType)) return undefined;
  const longest = declared?.length ?? BYTE_LIMITS[mysqlType] ?? Infinity;
  return { keyOf: bytesKey, fits: (value) => (value as Uint8Array).length <= longest };
}

function textType({ type, mysqlType, nativeType, collation }: Column): KeyType | undefined {
  // In SQLite, a type such as STRING stores '01' as the number 1.
  const isText = /char|clob|text|^enum/.test(nativeType) && /^((var)?char|\w*text|enum)\b/.test(mysqlType);
  // On SQLite and PostgreSQL, a column has the engine's collation, and may also have one of MySQL's that we reproduce.
  const reproduced = type.collation?.replace(/^(?!latin1)/, 'utf8mb4_');
  const collations = [collation ?? [], reproduced ?? []].flat();
  if (!isText || !collations.every((name) => KNOWN_COLLATIONS.some((known) => known.test(name)))) return undefined;
  const isFolded = nativeType !== 'citext' && collations.every((name) => FOLDED_COLLATIONS.test(name));
  const certain = isFolded ? PRINTABLE_BMP : PRINTABLE_ASCII;
  const textKey = (value: unknown) =>
    typeof value === 'string' && certain.test(value) ? GENERAL_COLLATION.fold(value).trimEnd() : undefined;
  if (type.members) {
    // Any other text may be taken for a member's number. A member may also stand for a number, or differ only in case.
    const members = new Set(type.members.filter((member) => !/^[\s\d+-]*$/.test(member)));
    return { keyOf: (value) => (members.has(value as string) ? textKey(value) : undefined), fits: () => true };
  }
  const longest = readColumnType(mysqlType)?.length ?? (BYTE_LIMITS[mysqlType] ?? Infinity) / 3;
  return { keyOf: textKey, fits: (value) => (value as string).length <= longest };
}

/** MySQL may compare an integer with text as doubles, so integers that are one double are one key. */
function integerKey(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isInteger(value) ? String(value) : undefined;
  const isInteger = typeof value === 'string' ? DIGITS.test(value) : ['bigint', 'boolean'].includes(typeof value);
  return isInteger ? String(Number(value)) : undefined;
}

function uuidKey(value: unknown): string | undefined {
  return typeof value === 'string' && UUID.test(value) ? value.toUpperCase() : undefined;
}

/** A day that does not exist may be stored as the zero date. */
function dateKey(value: unknown): string | undefined {
  return typeof value === 'string' && DATE.test(value) && new Date(value).toJSON()?.startsWith(value)
    ? value
    : undefined;
}

/** BINARY(n) pads with zero bytes. */
function bytesKey(value: unknown): string | undefined {
  if (!(value instanceof Uint8Array)) return undefined;
  return Buffer.from(value.subarray(0, value.findLastIndex((byte) => byte !== 0) + 1)).toString('hex');
}
