import type { DialectName } from '../dialects/dialect.js';
import type { Operand } from '../types/function-definition.js';

type Bound = number | bigint;

/** Beyond the length of any string, and still safe to add to in PostgreSQL's `integer`. */
export const LONGEST_STRING = 1_000_000_000;

/** The space tells `share` that this is not the aggregate of the same name. */
export function sqliteExtreme(name: 'min' | 'max', ...values: (string | Bound)[]): string {
  return `${name} (${values.join(', ')})`;
}

/** Holds an exact number between two bounds. NULL stays NULL, which it would not in PostgreSQL's LEAST. */
export function clamp(sql: string, low: Bound, high: Bound, dialect: DialectName): string {
  const constant = /^\(?(-?\d+)\)?$/.exec(sql)?.[1];
  if (constant !== undefined) {
    const value = BigInt(constant) < low ? low : BigInt(constant) > high ? high : BigInt(constant);
    return value < 0 ? `(${value})` : `${value}`;
  }
  return dialect === 'postgres'
    ? `numeric_smaller(numeric_larger(${sql}, ${low}), ${high})`
    : sqliteExtreme('min', sqliteExtreme('max', sql, low), high);
}

/** A whole number that is safe in 64-bit arithmetic, or NULL when it is out of bounds. */
export function within(sql: string, low: Bound, high: Bound, dialect: DialectName): string {
  const [below, above] = [BigInt(low) - 1n, BigInt(high) + 1n];
  const checked = `NULLIF(NULLIF(${clamp(sql, below, above, dialect)}, ${below}), ${above})`;
  return dialect === 'postgres' ? `CAST(${checked} AS bigint)` : checked;
}

/** An integer's 64 bits as PostgreSQL's `bigint`, which the upper half of the unsigned ones does not fit. */
export function int8({ sql, type }: Operand): string {
  const half = 2n ** 63n;
  return `CAST(${type.unsigned ? `(${sql} + ${half}) % ${2n * half} - ${half}` : sql} AS bigint)`;
}

/** A count or position for PostgreSQL's functions, which take no `bigint`. */
export function int4(sql: string, low = -LONGEST_STRING, high = LONGEST_STRING): string {
  const clamped = clamp(sql, low, high, 'postgres');
  return clamped.startsWith('numeric_') ? `CAST(${clamped} AS integer)` : clamped;
}
