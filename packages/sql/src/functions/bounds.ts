import { byEngine, type EngineName } from '../dialects/by-engine.js';
import { integerLiteral } from '../fragments/syntax.js';
import type { Operand } from '../types/function-definition.js';

type Bound = number | bigint;

/** Beyond the length of any string, and still safe to add to in PostgreSQL's `integer`. */
export const LONGEST_STRING = 1_000_000_000;

/** SQLite's `min` or `max` of several values, which is not the aggregate of that name. */
export function sqliteExtreme(name: 'min' | 'max', ...values: (string | Bound)[]): string {
  return `${name} (${values.join(', ')})`;
}

/** Clamps an integer or decimal to the bounds. NULL stays NULL, which it would not in PostgreSQL's LEAST. */
export function clamp(sql: string, low: Bound, high: Bound, dialect: EngineName): string {
  const constant = integerLiteral(sql);
  if (constant !== undefined) {
    const value = constant < low ? low : constant > high ? high : constant;
    return value < 0 ? `(${value})` : `${value}`;
  }
  return byEngine(dialect, {
    sqlite: () => sqliteExtreme('min', sqliteExtreme('max', sql, low), high),
    postgres: () => `numeric_smaller(numeric_larger(${sql}, ${low}), ${high})`,
  });
}

/** The result of `clamp` as an integer. PostgreSQL's is a `numeric`. */
export function asBigint(sql: string, dialect: EngineName): string {
  return byEngine(dialect, { sqlite: () => sql, postgres: () => `CAST(${sql} AS bigint)` });
}

/** A whole number that is safe in 64-bit arithmetic, or NULL when it is out of bounds. */
export function within(sql: string, low: Bound, high: Bound, dialect: EngineName): string {
  const [below, above] = [BigInt(low) - 1n, BigInt(high) + 1n];
  const checked = `NULLIF(NULLIF(${clamp(sql, below, above, dialect)}, ${below}), ${above})`;
  return asBigint(checked, dialect);
}

/** An integer as PostgreSQL's `bigint`. Unsigned values from 2^63 wrap round to negative ones with the same bits. */
export function int8({ sql, type }: Operand): string {
  const half = 2n ** 63n;
  return `CAST(${type.unsigned ? `(${sql} + ${half}) % ${2n * half} - ${half}` : sql} AS bigint)`;
}

/** A count or position for PostgreSQL's functions, which take no `bigint`. */
export function int4(sql: string, low = -LONGEST_STRING, high = LONGEST_STRING): string {
  const clamped = clamp(sql, low, high, 'postgres');
  return integerLiteral(sql) === undefined ? `CAST(${clamped} AS integer)` : clamped;
}
