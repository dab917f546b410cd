import { UnstaleError } from '@unstale/core';
import { didYouMean } from '../suggest.js';

/** What one setting may be. `expected` follows "must be" in the error. */
export interface Rule {
  readonly expected: string;
  readonly required?: boolean;
  test(value: unknown): boolean;
}

export type Rules = Readonly<Record<string, Rule>>;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  value !== null && typeof value === 'object' && !Array.isArray(value);

const rule = (expected: string, test: Rule['test']): Rule => ({ expected, test });
const text = rule('a non-empty string', (value) => typeof value === 'string' && value.length > 0);

export const rules = {
  text,
  texts: rule('an array of non-empty strings', (value) => Array.isArray(value) && value.every((one) => text.test(one))),
  boolean: rule('true or false', (value) => value === true || value === false),
  count: rule('a whole number above 0', (value) => Number.isSafeInteger(value) && Number(value) >= 1),
  duration: rule('a number of seconds, or text such as "5m"', (value) =>
    typeof value === 'string' ? /^\d*\.?\d+(ms|[smhd])$/.test(value) : Number.isFinite(value) && Number(value) >= 0,
  ),
  object: rule('an object', isRecord),
  function: rule('a function', (value) => typeof value === 'function'),
};

/** Throws for the first setting that is unknown, missing or wrong. The message never repeats a value. */
export function checkObject(object: unknown, known: Rules, where: string, code = 'INVALID_CONFIGURATION'): void {
  const refuse = (message: string) => new UnstaleError(code, message);
  if (!isRecord(object)) throw refuse(`Expected an object for ${where}.`);
  const names = Object.keys(known);
  const unknown = Object.keys(object).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, names) || ` Known fields: ${names.join(', ') || 'none'}.`;
    throw refuse(`Unknown field "${unknown}" in ${where}.${hint}`);
  }
  const wrong = names.find((name) =>
    object[name] === undefined ? known[name]!.required : !known[name]!.test(object[name]),
  );
  if (wrong !== undefined) throw refuse(`"${wrong}" in ${where} must be ${known[wrong]!.expected}.`);
}
