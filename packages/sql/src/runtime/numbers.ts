import { UnstaleError } from '@unstale/core';
import { strict, strictExact, type SqliteFunction, type SqliteFunctions } from './sqlite-function.js';

export const MOST_PLACES = 38;

/** Puts a comma after each digit that has whole groups of three after it. JavaScript and PostgreSQL read it alike. */
export const GROUPED_DIGIT = String.raw`(?<!\.[0-9]*)([0-9])(?=(?:[0-9]{3})+(?![0-9]))`;

/**
 * The value times 10^places, rounded half away from zero or cut off. A REAL stands for its shortest decimal spelling,
 * so 1.005 is rounded as that and not as the 1.00499… which it holds.
 */
function scaled(value: number | bigint, places: number, truncates: boolean): bigint {
  const [, whole, fraction = '', exponent = 0] = /^(-?\d+)(?:\.(\d+))?(?:e(.+))?$/.exec(String(value))!;
  const digits = BigInt(whole! + fraction);
  const shift = places + Number(exponent) - fraction.length;
  if (shift >= 0) return digits * 10n ** BigInt(shift);
  const unit = 10n ** BigInt(-shift);
  return (truncates ? digits : digits + (digits < 0n ? -unit : unit) / 2n) / unit;
}

function roundExact(value: number | bigint, wanted: bigint, truncates: bigint): number | bigint {
  const places = Math.max(-100, Math.min(Number(wanted), MOST_PLACES));
  if (typeof value === 'bigint' && places >= 0) return value;
  const digits = scaled(value, places, truncates !== 0n);
  return typeof value === 'bigint' ? digits * 10n ** BigInt(-places) : Number(`${digits}e${-places}`);
}

function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return Math.abs(value % 1) === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function roundDouble(value: number, places: number, truncates: number): number {
  const round = truncates ? Math.trunc : roundHalfEven;
  const unit = Number(`1e${Math.min(Math.abs(places), 309)}`);
  if (places < 0) return unit === Infinity ? 0 : round(value / unit) * unit;
  return Number.isFinite(value * unit) ? round(value * unit) / unit : value;
}

function format(value: number | bigint, wanted: bigint): string {
  const places = Math.max(0, Math.min(Number(wanted), MOST_PLACES));
  const number = scaled(value, places, false);
  const digits = String(number < 0n ? -number : number).padStart(places + 1, '0');
  const text = places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  return (number < 0n ? '-' : '') + text.replace(GROUPS, '$1,');
}

const GROUPS = new RegExp(GROUPED_DIGIT, 'g');

export const numberFunctions: SqliteFunctions = {
  mysql_round_exact: strictExact(roundExact),
  mysql_round_double: strict(roundDouble),
  mysql_format: strictExact(format),
  mysql_pow: finite('POW', (base, exponent) => base ** exponent!),
  mysql_exp: finite('EXP', Math.exp),
  mysql_cot: finite('COT', (angle) => 1 / Math.tan(angle)),
};

function finite(name: string, run: (first: number, second?: number) => number): SqliteFunction {
  return strict((...args: [number, number?]) => {
    const result = run(...args);
    if (Number.isFinite(result)) return result;
    throw new UnstaleError('SQL_INVALID', `The result of ${name}() is out of range for a DOUBLE. Check its arguments.`);
  });
}
