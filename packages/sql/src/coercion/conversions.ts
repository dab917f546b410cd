import { UnstaleError } from '@unstale/core';
import { collationOf, GENERAL } from '../collation/collations.js';
import type { DialectName } from '../dialects/dialect.js';
import { unsupported } from '../errors.js';
import { caselessRanges } from './caseless-ranges.js';
import { geometryFromText } from './geometry.js';
import { fixedPrefix, globPattern, standardPattern } from './like-pattern.js';
import {
  clamp,
  isNumberText,
  MAX_INTEGER,
  MIN_INTEGER,
  scaled,
  toDecimalText,
  toDouble,
  toInteger,
  withoutNoise,
} from './numbers.js';
import { type Present, type Scalar, toBytes, toText, trimSpaces } from './scalar.js';
import {
  formatLosslessly,
  formatTemporal,
  type TemporalText,
  lastValidInstant,
  parseDatetime,
  parseTime,
  secondsOf,
  ZERO_DATE,
} from './temporal.js';

type Conversion = (value: Present, argument: string, dialect: DialectName) => Scalar;

const ZERO: TemporalText = { date: ZERO_DATE, clock: '00:00:00', fraction: '000000' };
const same = (text: string): string => text;

/**
 * MySQL's conversions, written once. The compiler applies them to literals, `bindValues` to parameters, and SQLite
 * to columns. They are addressed as `name` or `name:argument`; for dates the argument is a scale, -1 for DATE.
 */
const CONVERSIONS = {
  text: toText,
  binary: toBytes,
  padded(value, length) {
    const bytes = toBytes(value);
    return Buffer.concat([bytes], Math.max(bytes.length, Number(length)));
  },
  double: toDouble,
  signed: (value) => BigInt.asIntN(64, toInteger(value)),
  unsigned: (value) => (typeof value === 'bigint' && value < 0n ? String(BigInt.asUintN(64, value)) : value),
  bits: (value) => BigInt.asIntN(64, BigInt(`0x0${toBytes(value).toString('hex')}`)),
  rounded: (value) => clamp(scaled(value, 0)),
  decimal: (value, scale, dialect) => asDecimal(toDecimalText(value, Number(scale)), dialect),
  settled: (value, scale, dialect) => asDecimal(toDecimalText(withoutNoise(value), Number(scale)), dialect),
  decimalText: (value, scale) => toDecimalText(withoutNoise(value), Number(scale)),
  cut: (value, scale) => Number(`${scaled(withoutNoise(value), Number(scale), 'inwards')}e-${scale}`),
  quotient: (value) => clamp(scaled(withoutNoise(value), 0, 'inwards')),

  // A value that is compared with an integer column is rounded to an integer, so that the column's index is used.
  floor: (value) => clamp(scaled(value, 0, 'floor')),
  ceiling: (value) => clamp(scaled(value, 0, 'ceiling')),
  whole(value) {
    const floor = scaled(value, 0, 'floor');
    return floor === scaled(value, 0, 'ceiling') && floor === clamp(floor) ? floor : MIN_INTEGER;
  },
  count(value) {
    if (/^\d{1,20}$/.test(toText(value))) return clamp(BigInt(toText(value)), 0n, MAX_INTEGER / 2n);
    if (typeof value === 'number' && value > Number.MAX_SAFE_INTEGER) return MAX_INTEGER / 2n;
    throw new UnstaleError('INVALID_DATA', 'LIMIT and OFFSET take a whole number that is not negative.');
  },

  datetime: (value, scale, dialect) => temporal(parseDatetime(value), Number(scale), dialect),
  moment(value, scale, dialect) {
    const datetime = parseDatetime(value, 'compared') ?? ZERO;
    if (dialect !== 'postgres') return formatLosslessly(datetime, Number(scale));
    const real = lastValidInstant(datetime);
    return real.date.startsWith('0000') ? '-infinity' : formatLosslessly(real, Number(scale));
  },
  time: (value, scale, dialect) => temporal(parseTime(value), Number(scale), dialect),
  packed: (value) => toText(value).replace(/(?!^)[-: ]/g, ''),
  seconds: (value) => secondsOf(parseTime(value) ?? ZERO),

  key: (value, collation) => (typeof value === 'string' ? collationOf({ collation }).key(value) : value),
  caselessRanges: (value) => JSON.stringify(caselessRanges(GENERAL.key(toText(value)))),
  /** The argument is the members as JSON. */
  member: (value, members) =>
    (JSON.parse(members) as string[]).find((member) => GENERAL.key(member) === GENERAL.key(toText(value))) ?? null,
  geometry: (value, srid) => geometryFromText(toText(value), Number(srid)),
  trimmed: (value) => trimSpaces(toText(value)),
  // Text that is not a UUID must match no row, so it becomes the reserved all-ones UUID.
  uuid: (value) => (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(toText(value)) ? value : 'f'.repeat(32)),
  fold: (value, collation) => collationOf({ collation }).fold(toText(value), 'characters'),
  // GLOB would stop at a NUL, so a noncharacter stands in for it.
  globbable: (value) => toText(value).replaceAll('\0', '\u{10fffe}'),
  bytes: (value) => toBytes(value).toString('latin1'),
  /** The argument is the escape character, followed by the collation. */
  pattern(value, [escape, ...name], dialect) {
    const collation = collationOf({ collation: name.join('') });
    const fold = (character: string) => collation.fold(character, 'characters');
    return (dialect === 'sqlite' ? globPattern : standardPattern)(toText(value), escape!, fold);
  },
  exactPattern: (value, escape, dialect) =>
    (dialect === 'sqlite' ? globPattern : standardPattern)(toText(value), escape, same),
  nativePattern: (value, escape) => standardPattern(toText(value), escape, same),
  bytePattern: (value, escape) => globPattern(toBytes(value).toString('latin1'), escape, same),
  prefixStart: (value, collation) => collationOf({ collation }).key(fixedPrefix(toText(value))),
  prefixEnd: (value, collation) => `${collationOf({ collation }).key(fixedPrefix(toText(value)))}\u{10ffff}`,

  // The checks of strict mode on a value that is stored. The argument names the column.
  checkNumber: (value, column) =>
    typeof value !== 'string' || isNumberText(value) ? value : misfit(column, 'a number'),
  checkDate: (value, column) =>
    parseDatetime(value, 'stored') ? value : misfit(column, "a date such as '2024-03-15 08:30:00'"),
  checkTime: (value, column) => (parseTime(value) ? value : misfit(column, "a time such as '08:30:00'")),
  /** The argument is the members. If it starts with a NUL, the collation and another NUL come before them. */
  set(value, argument) {
    const [, name, members] = /^(?:\0(\w+)\0)?(.*)$/s.exec(argument)!;
    const collation = collationOf({ collation: name });
    const [text, all] = [trimSpaces(toText(value)), members!.split(',')];
    const named = collation.fold(text).split(',');
    const chosen = all.filter((member) => named.includes(collation.fold(member)));
    if (chosen.length === new Set(named).size) return chosen.join();
    const isNumber = /^\d{1,20}$/.test(text) && BigInt(text) >> BigInt(all.length) === 0n;
    return isNumber ? all.filter((_, at) => (BigInt(text) >> BigInt(at)) & 1n).join() : text;
  },
  storedInteger(value, column) {
    const integer = typeof value === 'number' && Math.abs(value) < 2 ** 53 ? toInteger(value) : scaled(value, 0);
    return integer === clamp(integer) ? integer : misfit(column, 'an integer that fits 64 bits with a sign');
  },
} satisfies Record<string, Conversion>;

export type ConversionName = keyof typeof CONVERSIONS;

/**
 * Encodes a conversion and its optional argument. Several can be joined by `THEN`, and are applied from first to last.
 */
export function conversion(name: ConversionName, argument?: string | number): string {
  return argument === undefined ? name : `${name}:${encodeURIComponent(argument)}`;
}

export const THEN = ' ';

const parsed = new Map<string, readonly (readonly [Conversion, string])[]>();
const MAX_PARSED = 2000;

export function convertScalar(value: Scalar, encoded: string, dialect: DialectName): Scalar {
  let chain = parsed.get(encoded);
  if (!chain) {
    if (parsed.size >= MAX_PARSED) parsed.clear();
    chain = encoded.split(THEN).map((part) => {
      const [name, argument = ''] = part.split(':');
      return [(CONVERSIONS as Record<string, Conversion>)[name!]!, decodeURIComponent(argument)] as const;
    });
    parsed.set(encoded, chain);
  }
  for (const [convert, argument] of chain) if (value !== null) value = convert(value, argument, dialect);
  return value;
}

function asDecimal(digits: string, dialect: DialectName): Scalar {
  if (dialect !== 'sqlite') return digits;
  return /^-?\d{1,18}$/.test(digits) ? BigInt(digits) : Number(digits);
}

/** PostgreSQL has no zero date, so -infinity stands in: it also sorts before every date. */
function temporal(datetime: TemporalText | undefined, scale: number, dialect: DialectName): Scalar {
  if (!datetime) return null;
  if (dialect !== 'postgres' || !/^0000|-00/.test(datetime.date)) return formatTemporal(datetime, scale);
  if (datetime.date === ZERO_DATE) return '-infinity';
  throw unsupported('A date with a zero year, month or day', dialect, 'Use a real date.');
}

function misfit(column: string, wanted: string): never {
  throw new UnstaleError('INVALID_DATA', `The value for the column ${column} must be ${wanted}.`);
}
