import { isDuration, toSeconds } from './duration.js';
import { describeValue, kindOfContainer, UnstaleError } from './errors.js';
import { didYouMean } from './spelling.js';

export interface FieldRule {
  /** Completes "must be …". */
  readonly expected: string;
  readonly required?: boolean;
  test(value: unknown): boolean;
}

export type FieldRules = Readonly<Record<string, FieldRule>>;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Not a promise, a Map or a Set, whose contents would be passed over in silence. */
export function hasFields(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && (value.constructor === Object || kindOfContainer(value) === undefined);
}

const isText = (value: unknown) => typeof value === 'string' && value !== '';
const AS_TEXT = "or text such as '200ms', '30s', '5m', '2h' or '1d'";

export const rules = {
  boolean: { expected: 'true or false', test: (value) => typeof value === 'boolean' },
  text: { expected: 'a non-empty string', test: isText },
  texts: { expected: 'an array of non-empty strings', test: (value) => Array.isArray(value) && value.every(isText) },
  count: { expected: 'a whole number above 0', test: (value) => Number.isSafeInteger(value) && (value as number) > 0 },
  seconds: { expected: `a number of seconds, 0 or more, ${AS_TEXT}`, test: isDuration },
  lifetime: { expected: `a number of seconds, or 0 for unlimited, ${AS_TEXT}`, test: isDuration },
  timeout: {
    expected: `a number of seconds above 0, ${AS_TEXT}`,
    test: (value) => isDuration(value) && toSeconds(value) > 0,
  },
  object: { expected: 'an object', test: hasFields },
  function: { expected: 'a function', test: (value) => typeof value === 'function' },
} as const satisfies FieldRules;

/**
 * Refuses unknown, missing and wrongly typed fields. A field set to `undefined` counts as left out.
 * `where` names the object in the message, as in `the options of cache "news"`.
 */
export function checkFields(value: unknown, fields: FieldRules, where: string, code = 'INVALID_CONFIGURATION'): void {
  if (!hasFields(value)) throw new UnstaleError(code, `Expected an object for ${where}, got ${describeValue(value)}.`);
  for (const name in value) {
    if (Object.hasOwn(fields, name)) continue;
    const known = Object.keys(fields);
    const hint = didYouMean(name, known) || (known.length ? ` Known fields: ${known.join(', ')}.` : ' Remove it.');
    throw new UnstaleError(code, `Unknown field "${name}" in ${where}.${hint}`);
  }
  for (const name in fields) {
    const rule = fields[name]!;
    const given = value[name];
    if (given === undefined ? rule.required : !rule.test(given)) {
      throw new UnstaleError(code, `"${name}" in ${where} must be ${rule.expected}, got ${describeValue(given)}.`);
    }
  }
}
