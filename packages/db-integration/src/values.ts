import type { Scalar } from './definitions/common.js';
import type { Texts } from './views/texts.js';

export interface Problem {
  readonly problem: keyof Texts;
  readonly details?: Readonly<Record<string, string | number | bigint>>;
}

export type ParseResult = { readonly value: Scalar } | Problem;

const EXAMPLE_DATE = { example: '2024-12-31' };
const CLOCK = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?$/;
const MAILBOX = /^[\p{L}\p{N}.!#$%&'*+/=?^_`{|}~-]{1,64}@[\p{L}\p{N}-]{1,63}(\.[\p{L}\p{N}-]{1,63}){1,10}$/u;

function isDate(text: string): boolean {
  const time = /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}

const withSeconds = (clock: string) => (clock.length === 5 ? `${clock}:00` : clock);

/** Turn text in the standard form into a value that means the same on every engine. */
export const readers = {
  text: (text: string): ParseResult => (text.includes('\0') ? { problem: 'invalidText' } : { value: text }),

  integer: (text: string, min = -(2n ** 63n), max = 2n ** 63n - 1n): ParseResult => {
    if (!/^[+-]?\d{1,30}$/.test(text)) return { problem: 'invalidInteger' };
    const value = BigInt(text);
    if (value < min || value > max) return { problem: 'outOfRange', details: { min, max } };
    return { value: Number.isSafeInteger(Number(value)) ? Number(value) : value };
  },

  number: (text: string): ParseResult => {
    const isNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
    return isNumber ? { value: Number(text) } : { problem: 'invalidNumber', details: { example: '12.5' } };
  },

  boolean: (text: string): ParseResult => {
    if (/^(1|true|on|yes)$/i.test(text)) return { value: 1 };
    return /^(0|false|off|no)$/i.test(text) ? { value: 0 } : { problem: 'invalidBoolean' };
  },

  date: (text: string): ParseResult =>
    isDate(text) ? { value: text } : { problem: 'invalidDate', details: EXAMPLE_DATE },

  datetime: (text: string): ParseResult => {
    const [date = '', clock = '00:00', ...rest] = text.split(/[T ]/);
    const isValid = isDate(date) && CLOCK.test(clock) && rest.length === 0;
    return isValid ? { value: `${date} ${withSeconds(clock)}` } : { problem: 'invalidDatetime', details: EXAMPLE_DATE };
  },

  time: (text: string): ParseResult => (CLOCK.test(text) ? { value: withSeconds(text) } : { problem: 'invalidTime' }),

  /** One bare address: no name, comma or line break, which could add recipients to a notice. */
  email: (text: string): ParseResult => (MAILBOX.test(text) ? { value: text } : { problem: 'invalidEmail' }),
};
