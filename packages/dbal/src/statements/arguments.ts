import { isDate } from 'node:util/types';
import { describeValue, didYouMean } from '@unstale/core';
import {
  type CompileOptions,
  kindOf,
  NUMBERED_PLACEHOLDER_ADVICE,
  type ParameterDescription,
  type ParameterKind,
} from '@unstale/sql';
import type { Parameters } from '../api/values.js';
import { invalidParameter } from '../errors.js';

const BINDABLE = 'a string, a finite number, a BigInt, a boolean, a valid Date, a Buffer or null';

/** A call's parameters, checked, and copied so that the caller may change its own while the statement waits. */
export interface Arguments {
  /** A copy in the caller's form. */
  readonly params: Parameters;
  /** As the caller spelled them. Absent for an array. */
  readonly keys: readonly string[] | undefined;
  readonly kinds: readonly ParameterKind[];
}

export const NO_PARAMETERS: readonly unknown[] = [];

export function readArguments(params: unknown): Arguments {
  const given = params ?? NO_PARAMETERS;
  if (Array.isArray(given)) {
    const kinds = Array.from(given, (value, at) => kindOf(value) ?? refuse(at + 1, value));
    return { params: copyParameters(given), keys: undefined, kinds };
  }
  const entries = entriesOf(given);
  const kinds = entries.map(([key, value]) => kindOf(value) ?? refuse(`:${nameOf(key)}`, value));
  return { params: copyParameters(given), keys: entries.map(([key]) => key), kinds };
}

/** For values that are known to be bindable. */
export function copyParameters(params: Parameters): Parameters {
  if (Array.isArray(params)) return params.map(copy);
  const copied: Record<string, unknown> = { ...params };
  for (const key in copied) if (typeof copied[key] === 'object') copied[key] = copy(copied[key]);
  return copied;
}

export function isPlain(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function entriesOf(given: unknown): [string, unknown][] {
  if (isPlain(given)) return Object.entries(given);
  throw invalidParameter(
    `Pass the parameters as an array for "?", or as a plain object for ":name"; got ${describeValue(given)}.`,
  );
}

export function nameOf(key: string): string {
  return key.startsWith(':') ? key.slice(1) : key;
}

/** The same for any order and spelling of the names. */
export function parameterKinds({ keys, kinds }: Arguments): CompileOptions['parameterKinds'] {
  if (!keys?.length) return kinds;
  const named = keys.map((key, at) => [nameOf(key), kinds[at]!] as const);
  return Object.fromEntries(named.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** For each argument, the index of the statement's parameter that it fills. */
export function assignArguments(
  { keys, kinds }: Arguments,
  parameters: readonly ParameterDescription[],
  sql = '',
): number[] {
  const label = (index: number) => (parameters[index]?.name === undefined ? index + 1 : `:${parameters[index].name}`);
  const named = parameters[0]?.name !== undefined;
  if (kinds.length > 0 && parameters.length > 0 && named !== (keys !== undefined)) {
    throw invalidParameter(
      named
        ? `The statement has named placeholders, such as ${label(0)}. Pass an object, not an array.`
        : `The statement has "?" placeholders, but got parameter :${nameOf(keys![0]!)}. Pass an array.`,
    );
  }
  const indexes = keys ? indexesByName(keys, parameters) : kinds.map((_, at) => at);
  if (indexes.length > parameters.length) {
    throw invalidParameter(
      `Parameter ${parameters.length + 1} has no placeholder: the statement takes ${parameters.length}, and got ${indexes.length}.` +
        (/\$\d/.test(sql) ? ` ${NUMBERED_PLACEHOLDER_ADVICE}` : ''),
    );
  }
  if (indexes.length < parameters.length) {
    const filled = new Set(indexes);
    const missing = parameters.findIndex((_, index) => !filled.has(index));
    throw invalidParameter(`Parameter ${label(missing)} is missing. Give it a value, or null.`);
  }
  const misplaced = indexes.find((index, at) => kinds[at]!.endsWith('[]') && !parameters[index]!.list);
  if (misplaced !== undefined) {
    throw invalidParameter(`Parameter ${label(misplaced)} is an array, which only a placeholder in IN (…) can take.`);
  }
  return indexes;
}

function indexesByName(keys: readonly string[], parameters: readonly ParameterDescription[]): number[] {
  const unfilled = new Map(parameters.map(({ name }, index) => [name!, index]));
  return keys.map(nameOf).map((name) => {
    const index = unfilled.get(name);
    if (unfilled.delete(name)) return index!;
    if (parameters.some((parameter) => parameter.name === name)) {
      throw invalidParameter(`Parameter :${name} is given twice, with and without its colon. Remove one.`);
    }
    const advice = name === 'cache' ? ' Options come third: query(sql, [], { cache: true }).' : ' Remove it.';
    const hint = didYouMean(name, unfilled.keys()) || advice;
    throw invalidParameter(`Parameter :${name} has no placeholder in the statement.${hint}`);
  });
}

function copy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copy);
  return value instanceof Uint8Array ? Buffer.from(value) : new Date(value as Date);
}

export function unbindable(value: unknown): string {
  if (!Array.isArray(value)) {
    return `it is ${isDate(value) ? 'an invalid Date' : describeValue(value)}. Pass ${BINDABLE}.`;
  }
  const at = value.findIndex((member) => Array.isArray(member) || !kindOf(member));
  if (at === -1) return 'its members are of types that cannot be compared. Give them one type.';
  return `its member ${at + 1} is ${describeValue(value[at])}. Pass ${BINDABLE}.`;
}

function refuse(label: string | number, value: unknown): never {
  throw invalidParameter(`Parameter ${label} cannot be bound: ${unbindable(value)}`);
}
