import {
  checkFields,
  checkSurplus,
  describeValue,
  isNameOrList,
  rules,
  UnstaleError,
  processWarnings,
} from '@unstale/core';
import type { FieldRules, LoadOptions } from '@unstale/core';

const MAX_NAME_BYTES = 4096;

function checkName(name: unknown, what: 'key' | 'tag', code: string): asserts name is string {
  if (typeof name !== 'string' || name === '') {
    throw new UnstaleError(code, `A ${what} must be a non-empty string, got ${describeValue(name)}.`);
  }
  if (name.includes('[object ')) {
    const message = `A ${what} contains "[object …]", so different objects give the same ${what}. Use an id, and await promises.`;
    processWarnings.once(`object in ${what}`, message);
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
  lifetime: rules.lifetime,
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

/** For each method, what to do with an argument too many, and which of those would be lost. */
const SURPLUS = {
  get: ['To load a missing value, call getOrSet(key, loader).', rules.function.test],
  getMany: ['Pass one array of keys. To load missing values, call getOrSetMany(keys, loader).', isKeysOrLoader],
  remove: ['To remove several keys, call removeMany(keys).', isNameOrList],
  removeMany: ['Pass one array of keys.', isNameOrList],
  flush: ['It invalidates the whole cache. To flush a tag, call flushByTag(tag).', undefined],
  flushByTag: ['To flush several tags, call flushByTags(tags).', isNameOrList],
  flushByTags: ['Pass one array of tags.', isNameOrList],
} as const;

function isKeysOrLoader(value: unknown): boolean {
  return isNameOrList(value) || rules.function.test(value);
}

export function checkNoMore(method: keyof typeof SURPLUS, surplus: readonly unknown[]): void {
  if (surplus.length > 0) checkSurplus(method, surplus, SURPLUS[method][0], SURPLUS[method][1]);
}
