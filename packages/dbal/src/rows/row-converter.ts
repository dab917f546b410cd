import { restoreNul, type ResultColumn, type ValueKind, type ValueType } from '@unstale/sql';
import type { ColumnInfo } from '../api/values.js';
import type { DriverResult } from '../drivers/driver.js';
import { toInteger } from '../drivers/settings.js';
import { formatDecimal } from './decimal.js';
import { type ObjectMaker, objectMaker } from './objects.js';

/** Never given NULL. SQLite lets a column hold any type, so a value of an unexpected one is passed on as it is. */
type Convert = (value: unknown) => unknown;

const TYPE_NAMES: Partial<Record<ValueKind, string>> = {
  boolean: 'int',
  integer: 'int',
  text: 'varchar',
  binary: 'blob',
  unknown: undefined,
};

/** A result's columns, and how the engine's values become those that MariaDB would give. */
export class RowConverter {
  readonly columns: readonly ColumnInfo[];
  readonly toObjects: ObjectMaker;
  /** Most columns are these, and nearly all their values need nothing done. */
  readonly #integers: readonly number[];
  readonly #conversions: readonly { readonly at: number; readonly convert: Convert }[];

  constructor(columns: readonly ColumnInfo[], types: readonly (ValueType | undefined)[], escapesNul = false) {
    this.columns = columns;
    this.toObjects = objectMaker(columns);
    this.#integers = types.flatMap((type, at) => (type?.kind === 'integer' || type?.kind === 'boolean' ? [at] : []));
    this.#conversions = types.flatMap((type, at) => {
      const isText = type?.kind === 'text' || type?.kind === 'unknown';
      const convert = escapesNul && isText ? restoreNul : type && converterFor(type);
      return convert ? [{ at, convert }] : [];
    });
  }

  static compiled(columns: readonly ResultColumn[], escapesNul: boolean): RowConverter {
    return new RowConverter(
      columns.map(({ name, type: { kind } }) => ({ name, type: kind in TYPE_NAMES ? TYPE_NAMES[kind] : kind })),
      columns.map(({ type }) => type),
      escapesNul,
    );
  }

  /** Changes the rows in place. */
  convert(rows: unknown[][]): unknown[][] {
    for (const at of this.#integers) {
      for (const row of rows) if (typeof row[at] === 'string') row[at] = asInteger(row[at]);
    }
    for (const { at, convert } of this.#conversions) {
      for (const row of rows) if (row[at] !== null) row[at] = convert(row[at]);
    }
    return rows;
  }
}

/** For a result that only SQLite describes, by the types that its columns were declared with. */
export function convertByDeclaredTypes(result: DriverResult): DriverResult {
  const converter = new RowConverter(
    result.columns.map(({ name, type }) => ({ name, type: type?.split(/[( ]/, 1)[0] })),
    result.columns.map(({ type = '' }) => {
      const match = /^(?:decimal|numeric) ?(\(\d+(?:, ?(\d+))?\))?/.exec(type);
      return match ? { kind: 'decimal', ...(match[1] && { scale: Number(match[2] ?? 0) }) } : undefined;
    }),
  );
  return { ...result, columns: converter.columns, rows: converter.convert(result.rows) };
}

function converterFor({ kind, scale }: ValueType): Convert | undefined {
  switch (kind) {
    case 'double':
      return asDouble;
    case 'decimal':
      return (value) => (typeof value === 'object' ? value : formatDecimal(value as string | number | bigint, scale));
    case 'datetime':
    case 'time':
      if (scale === undefined) return undefined;
      return (value) => (typeof value === 'string' ? withFraction(value, scale) : value);
    default:
      return undefined;
  }
}

function asInteger(value: string): unknown {
  const digits = /^(-?\d+)(?:\.0*)?$/.exec(value)?.[1];
  return digits === undefined ? value : toInteger(digits);
}

function asDouble(value: unknown): unknown {
  return typeof value === 'bigint' || (typeof value === 'string' && /^-?[\d.]+$/.test(value)) ? Number(value) : value;
}

function withFraction(text: string, digits: number): string {
  if (digits === 0 && !text.includes('.')) return text;
  const match = /^(.*\d:\d\d:\d\d)(?:\.(\d*))?$/.exec(text);
  if (!match) return text;
  return digits === 0 ? match[1]! : `${match[1]!}.${(match[2] ?? '').padEnd(digits, '0').slice(0, digits)}`;
}
