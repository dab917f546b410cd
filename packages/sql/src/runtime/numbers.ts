import { type Rounding, scaled, toDecimalText, withoutNoise } from '../coercion/numbers.js';
import { invalid } from '../errors.js';
import { strict, strictExact, type SqliteFunction, type SqliteFunctions } from './sqlite-function.js';

export const MOST_PLACES = 38;

/** Puts a comma after each digit that has whole groups of three after it. JavaScript and PostgreSQL read it alike. */
export const GROUPED_DIGIT = String.raw`(?<!\.[0-9]*)([0-9])(?=(?:[0-9]{3})+(?![0-9]))`;
const GROUPS = new RegExp(GROUPED_DIGIT, 'g');

/** A decimal is a REAL on SQLite. It is rounded by its digits, so 1.005 is not taken for the 1.00499… that it holds. */
function roundExact(value: number | bigint, wanted: bigint, mode: Rounding | 'truncate'): number | bigint {
  const places = Math.max(-100, Math.min(Number(wanted), MOST_PLACES));
  if (typeof value === 'bigint' && places >= 0) return value;
  const digits = scaled(withoutNoise(value), places, mode !== 'truncate' ? mode : value < 0 ? 'ceiling' : 'floor');
  return typeof value === 'bigint' ? digits * 10n ** BigInt(-places) : Number(`${digits}e${-places}`);
}

function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return Math.abs(value % 1) === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function roundDouble(value: number, places: number, mode: string): number {
  const round = mode === 'truncate' ? Math.trunc : roundHalfEven;
  const unit = Number(`1e${Math.min(Math.abs(places), 309)}`);
  if (places < 0) return unit === Infinity ? 0 : round(value / unit) * unit;
  return Number.isFinite(value * unit) ? round(value * unit) / unit : value;
}

function format(value: number | bigint, places: bigint): string {
  return toDecimalText(withoutNoise(value), Math.max(0, Math.min(Number(places), MOST_PLACES))).replace(GROUPS, '$1,');
}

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
    throw invalid(`The result of ${name}() is out of range for a DOUBLE. Check its arguments.`);
  });
}
