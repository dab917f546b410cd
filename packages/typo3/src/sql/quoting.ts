import { isDate } from 'node:util/types';
import { describeValue, UnstaleError } from '@unstale/core';

export type FieldValue = string | number | bigint | boolean | Date | Uint8Array | null | undefined;

/** The fields whose values are SQL, as an array or a comma list. `true` has no effect. */
export type NoQuote = readonly (string | number)[] | string | boolean;

const ESCAPES: Readonly<Record<string, string>> = { '\0': '0', '\n': 'n', '\r': 'r', '\x1a': 'Z' };

/** A value as PHP would cast it to a string, except that `false` is `0` and dates are MySQL's text in UTC. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value == null) return '';
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (typeof value === 'bigint' || (typeof value === 'number' && Number.isFinite(value))) return String(value);
  if (isDate(value) && !Number.isNaN(value.getTime())) {
    return value
      .toISOString()
      .replace('T', ' ')
      .replace(/(\.000)?Z$/, '');
  }
  throw new UnstaleError(
    'INVALID_ARGUMENT',
    `Cannot use ${describeValue(value)} as SQL text. Pass a string, a finite number, a boolean or a valid Date.`,
  );
}

/** Always in MySQL's syntax: the statement is translated for the engine afterwards. */
export function escapeText(value: FieldValue): string {
  // eslint-disable-next-line no-control-regex -- MySQL's client escapes these two control characters.
  return textOf(value).replace(/[\0\n\r\x1a\\'"]/g, (character) => `\\${ESCAPES[character] ?? character}`);
}

export function quoteValue(value: FieldValue, allowNull: boolean): string {
  if (value == null && allowNull) return 'NULL';
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex')}'`;
  return `'${escapeText(value)}'`;
}

/**
 * Does not escape backslashes: ported code often passes text that is already escaped, and doubling the backslash before
 * a quote would end the string.
 */
export function escapeWildcards(value: FieldValue): string {
  return textOf(value).replace(/[%_]/g, '\\$&');
}

export function rawFields(noQuote: NoQuote | undefined | null): ReadonlySet<string> {
  if (typeof noQuote === 'string') return new Set(noQuote.split(',').map((name) => name.trim()));
  return new Set(Array.isArray(noQuote) ? noQuote.map(String) : []);
}

/** The keys of a value map often come from a form, so anything but a plain name is quoted. */
export function fieldName(name: string): string {
  return /^(?:[\w$]+|`[^`]+`)(?:\.(?:[\w$]+|`[^`]+`))?$/.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** PHP's `(int)`: the leading number counts, and anything else is 0. */
export function toInteger(value: unknown): number {
  const number =
    typeof value === 'string' ? Number(/^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/i.exec(value)?.[0]) : value;
  const whole = ['number', 'bigint', 'boolean'].includes(typeof number) ? Math.trunc(Number(number)) : 0;
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, whole)) || 0;
}
