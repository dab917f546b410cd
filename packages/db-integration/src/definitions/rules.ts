import { checkObject, type Rule, type Rules, isRecord, rules } from './check-object.js';
import { WRITE_ACTIONS } from './forms.js';

const isScalar = (value: unknown) => ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
const quoted = (values: readonly string[]) => values.map((value) => `"${value}"`).join(', ');

export const required = (rule: Rule): Rule => ({ ...rule, required: true });

export const oneOf = (values: readonly string[]): Rule => ({
  expected: `one of ${quoted(values)}`,
  test: (value) => values.includes(value as string),
});

export const someOf = (values: readonly string[]): Rule => ({
  expected: `an array of ${quoted(values)}`,
  test: (value) => Array.isArray(value) && value.every((member: string) => values.includes(member)),
});

export const either = (...choices: Rule[]): Rule => ({
  expected: choices.map((choice) => choice.expected).join(', or '),
  test: (value) => choices.some((choice) => choice.test(value)),
});

export const off: Rule = { expected: 'false', test: (value) => value === false };
export const list: Rule = { expected: 'an array', test: Array.isArray };
export const scalar: Rule = { expected: 'a string, number or boolean', test: isScalar };
export const provided: Rule = {
  expected: 'a value, an array of values or a function',
  test: (value) => value === null || typeof value === 'function' || [value].flat().every(isScalar),
};
export const label: Rule = {
  expected: 'a string, or an object with a string for each language',
  test: (value) => (isRecord(value) ? Object.values(value) : [value]).every((text) => typeof text === 'string'),
};
export const link = either(rules.object, rules.function);

export const HOOKS: Rules = Object.fromEntries(
  ['permit', 'validate', 'beforeSave', 'beforeShow', 'beforeQuery', 'afterWrite', 'pager'].map((name) => [
    name,
    rules.function,
  ]),
);
export const QUERY_LINK: Rules = {
  query: required(rules.text),
  action: oneOf(WRITE_ACTIONS),
  params: { expected: 'an object of column names', test: (value) => isRecord(value) && label.test(value) },
};

export function check(value: unknown, fields: Rules, where: string): void {
  checkObject(value, fields, where, 'INVALID_SAVED_QUERY');
}

/** A record's own entry, so that names such as `constructor` find nothing. */
export function getOwn<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}
