import { checkFields, describeValue, isRecord, rules, UnstaleError } from '@unstale/core';
import type { FieldRules, LoadOptions, SetEntry, SetOptions } from '@unstale/core';

const MAX_NAME_BYTES = 4096;

function checkName(name: unknown, what: 'key' | 'tag', code: string): asserts name is string {
  if (typeof name !== 'string' || name === '') {
    throw new UnstaleError(code, `A ${what} must be a non-empty string, got ${describeValue(name)}.`);
  }
  // A UTF-16 unit takes at most three bytes, so most names need no counting.
  if (name.length * 3 > MAX_NAME_BYTES && (name.length > MAX_NAME_BYTES || Buffer.byteLength(name) > MAX_NAME_BYTES)) {
    throw new UnstaleError(code, `A ${what} may have at most ${MAX_NAME_BYTES} bytes. Shorten or hash this one.`);
  }
}

function checkNames(names: unknown, what: 'key' | 'tag', code: string): string[] {
  if (!Array.isArray(names))
    throw new UnstaleError(code, `Expected an array of ${what}s, got ${describeValue(names)}.`);
  for (const name of names) checkName(name, what, code);
  return names.slice() as string[];
}

export const checkKey = (key: unknown): void => checkName(key, 'key', 'INVALID_KEY');

// These return a copy, since the caller may change its array while we wait.
export const checkKeys = (keys: unknown): string[] => checkNames(keys, 'key', 'INVALID_KEY');
export const checkTags = (tags: unknown): string[] => checkNames(tags, 'tag', 'INVALID_TAG');

export function checkLoader(loader: unknown): void {
  if (typeof loader === 'function') return;
  throw new UnstaleError('INVALID_ARGUMENT', `The loader must be a function, got ${describeValue(loader)}.`);
}

const OPTION_FIELDS: FieldRules = {
  tags: { expected: 'an array of strings', test: Array.isArray },
  lifetime: { ...rules.seconds, expected: 'a number of seconds, or 0 for unlimited' },
  staleWhileRevalidate: rules.seconds,
  staleIfError: rules.seconds,
  timeout: rules.timeout,
};

export function checkOptions(options: LoadOptions): void {
  checkFields(options, OPTION_FIELDS, 'the options', 'INVALID_ARGUMENT');
}

export function checkLifetime(lifetime: unknown): void {
  checkFields(
    { lifetime },
    { lifetime: { ...OPTION_FIELDS.lifetime!, required: true } },
    'setLifetime()',
    'INVALID_ARGUMENT',
  );
}

export interface GivenEntry {
  readonly key: string;
  readonly value: unknown;
  readonly options: SetOptions | undefined;
}

/** Reads the forms that `setMany` takes: pairs, `{ key, value }` objects, a Map, or an object of values. */
export function readEntries(entries: unknown, shared: SetOptions | undefined): GivenEntry[] {
  if (typeof entries !== 'object' || entries === null) throw invalidEntries(entries);
  const list = Symbol.iterator in entries ? [...(entries as Iterable<SetEntry<unknown>>)] : Object.entries(entries);
  if (shared !== undefined) checkOptions(shared);
  return list.map((entry: unknown) => {
    if (Array.isArray(entry)) return { key: entry[0] as string, value: entry[1] as unknown, options: shared };
    if (!isRecord(entry)) throw invalidEntries(entry);
    const { key, value, ...own } = entry as SetOptions & Record<string, unknown>;
    checkOptions(own);
    const tags = [...(shared?.tags ?? []), ...(own.tags ?? [])];
    return {
      key: key as string,
      value,
      options: { ...shared, ...own, tags, lifetime: own.lifetime ?? shared?.lifetime },
    };
  });
}

function invalidEntries(given: unknown): UnstaleError {
  return new UnstaleError(
    'INVALID_ARGUMENT',
    `setMany takes [key, value] pairs, { key, value } objects, a Map or an object of values, got ${describeValue(given)}.`,
  );
}
