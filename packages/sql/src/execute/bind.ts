import { isDate } from 'node:util/types';
import { convertScalar } from '../coercion/conversions.js';
import { escapeNul } from '../coercion/escaped-nul.js';
import { type Scalar, toBytes } from '../coercion/scalar.js';
import { placeholder } from '../compile/bindings.js';
import type { Binding, Command } from '../compile/compiled-statement.js';
import type { DialectName } from '../dialects/dialect.js';
import { scalarKindOf } from './kinds.js';
import { expandList, listValues } from './placeholder-list.js';

/** What the driver takes for `command`, given the parameters' values by index. */
export function bindValues(dialect: DialectName, command: Command, values: readonly unknown[]): unknown[] {
  const bound: unknown[] = [];
  for (const binding of command.bindings) {
    const value = values[binding.parameter];
    if (!binding.list) {
      bound.push(forDriver(dialect, convert(dialect, binding, value)));
    } else if (dialect === 'sqlite') {
      const isPlain = !binding.as && !binding.only && Array.isArray(value) && value.every(Number.isSafeInteger);
      bound.push(isPlain ? JSON.stringify(value) : `[${members(dialect, binding, value).map(asJson).join()}]`);
    } else {
      const list = members(dialect, binding, value).map((member) => forDriver(dialect, member));
      if (dialect === 'postgres') bound.push(list);
      else for (const member of listValues(dialect, command, list)) bound.push(member);
    }
  }
  return bound;
}

/** The text to send. It is `command.sql`, unless the engine needs a placeholder for each member of an array. */
export function bindText(dialect: DialectName, command: Command, values: readonly unknown[]): string {
  const { parts, bindings } = command;
  if (!parts) return command.sql;
  let count = 0;
  const next = (): string => placeholder(dialect, ++count);
  return bindings.reduce((sql, binding, at) => {
    const text = binding.list
      ? expandList(dialect, command, [values[binding.parameter]].flat(), next, binding.between)
      : next();
    return sql + text + parts[at + 1]!;
  }, parts[0]!);
}

function members(dialect: DialectName, binding: Binding, value: unknown): Scalar[] {
  const all = Array.isArray(value) ? (value as unknown[]) : [value];
  const chosen = binding.only ? all.filter((member) => scalarKindOf(member) === binding.only) : all;
  return chosen.map((member) => convert(dialect, binding, member));
}

function convert(dialect: DialectName, { as }: Binding, value: unknown): Scalar {
  const scalar = asScalar(value);
  return as === undefined ? scalar : convertScalar(scalar, as, dialect);
}

function asScalar(value: unknown): Scalar {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean') return value ? 1n : 0n;
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? value : String(value);
  if (isDate(value))
    return value
      .toISOString()
      .replace('T', ' ')
      .replace(/(\.000)?Z/, '');
  return (value ?? null) as Scalar;
}

/** better-sqlite3 binds every number as a REAL, so only it keeps small integers as BigInt. */
function forDriver(dialect: DialectName, value: Scalar): unknown {
  if (typeof value === 'object') return value && toBytes(value);
  if (dialect === 'sqlite') return value;
  if (dialect === 'postgres' && typeof value === 'string') return escapeNul(value);
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function asJson(value: Scalar): string {
  if (typeof value === 'bigint') return String(value);
  return JSON.stringify(typeof value === 'object' && value ? toBytes(value).toString('hex') : value);
}
