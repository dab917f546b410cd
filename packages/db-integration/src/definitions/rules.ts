import { checkFields, type FieldRule, type FieldRules, isRecord, rules } from '@unstale/core';
import { WRITE_ACTIONS } from './forms.js';

const isScalar = (value: unknown) => ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
const quoted = (values: readonly string[]) => values.map((value) => `"${value}"`).join(', ');

export const required = (rule: FieldRule): FieldRule => ({ ...rule, required: true });

export const oneOf = (values: readonly string[]): FieldRule => ({
  expected: `one of ${quoted(values)}`,
  test: (value) => values.includes(value as string),
});

export const someOf = (values: readonly string[]): FieldRule => ({
  expected: `an array of ${quoted(values)}`,
  test: (value) => Array.isArray(value) && value.every((member: string) => values.includes(member)),
});

export const either = (...choices: FieldRule[]): FieldRule => ({
  expected: choices.map((choice) => choice.expected).join(', or '),
  test: (value) => choices.some((choice) => choice.test(value)),
});

export const off: FieldRule = { expected: 'false', test: (value) => value === false };
export const list: FieldRule = { expected: 'an array', test: Array.isArray };
export const scalar: FieldRule = { expected: 'a string, number or boolean', test: isScalar };
export const provided: FieldRule = {
  expected: 'a value, an array of values or a function',
  test: (value) => value === null || typeof value === 'function' || [value].flat().every(isScalar),
};
export const label: FieldRule = {
  expected: 'a string, or an object with a string for each language',
  test: (value) => (isRecord(value) ? Object.values(value) : [value]).every((text) => typeof text === 'string'),
};
export const link = either(rules.object, rules.function);

export const HOOKS: FieldRules = Object.fromEntries(
  ['permit', 'validate', 'beforeSave', 'beforeShow', 'beforeQuery', 'afterWrite', 'pager'].map((name) => [
    name,
    rules.function,
  ]),
);
export const QUERY_LINK: FieldRules = {
  query: required(rules.text),
  action: oneOf(WRITE_ACTIONS),
  params: { expected: 'an object of column names', test: (value) => isRecord(value) && label.test(value) },
};

export function check(value: unknown, fields: FieldRules, where: string): void {
  checkFields(value, fields, where, 'INVALID_SAVED_QUERY');
}

/** A record's own entry, so that names such as `constructor` find nothing. */
export function getOwn<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}
