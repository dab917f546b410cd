import { isInteger, isNumeric, isText, type ColumnSchema } from '../tables.js';
import { standardize } from '../typing/localized.js';
import { kindOfColumn, type ValueKind } from '../typing/value-kinds.js';
import { readers, type ParseResult } from '../values.js';
import { asText } from '../views/html.js';
import type { Field } from './fields.js';

const INTEGER_BITS: Readonly<Record<string, bigint>> = { tinyint: 8n, smallint: 16n, mediumint: 24n, int: 32n };
const MAX_PASSWORD_LENGTH = 1000;

/** Validates text against its column's type, so that the error names the field and is the same on every engine. */
export function readForColumn(text: string, column: ColumnSchema): ParseResult {
  if (isInteger(column)) {
    const bits = INTEGER_BITS[column.baseType] ?? 64n;
    const min = column.unsigned ? 0n : -(2n ** (bits - 1n));
    return readers.integer(text, min, min + 2n ** bits - 1n);
  }
  if (column.baseType === 'decimal') return readDecimal(text, column);
  if (isNumeric(column)) return readers.number(text);
  const max = isText(column) ? (column.length ?? Infinity) : Infinity;
  return text.length > max && [...text].length > max ? { problem: 'tooLong', details: { max } } : readers.text(text);
}

/** Returns the decimal as a string, because a float would lose digits. */
function readDecimal(text: string, { length, scale = 0 }: ColumnSchema): ParseResult {
  const digits = /^[+-]?(?=\.?\d)(\d{0,65})(?:\.(\d{0,65}))?$/.exec(text);
  if (!digits) return { problem: 'invalidNumber', details: { example: '12.5' } };
  const [whole, fraction] = [digits[1]!.replace(/^0+/, ''), (digits[2] ?? '').replace(/0+$/, '')];
  if (length === undefined || (whole.length <= length - scale && fraction.length <= scale)) return { value: text };
  return { problem: 'tooPrecise', details: { whole: length - scale, fraction: scale } };
}

/** The value to store for what was typed into a built-in field. A date in an integer column is Unix time. */
export function readTyped({ type, column }: Field, text: string): ParseResult {
  if (type === 'password') {
    return text.length > MAX_PASSWORD_LENGTH
      ? { problem: 'tooLong', details: { max: MAX_PASSWORD_LENGTH } }
      : { value: text };
  }
  if (type === 'checkbox') return readers.boolean(text);
  if (!Object.hasOwn(readers, type)) return readForColumn(text, column);
  const parsed =
    type === 'integer' && isInteger(column) ? { value: text } : readers[type as keyof typeof readers](text);
  if ('problem' in parsed) return parsed;
  if ((type === 'date' || type === 'datetime') && isInteger(column)) {
    const time = Date.parse(type === 'date' ? text : `${asText(parsed.value).replace(' ', 'T')}Z`);
    const seconds = readForColumn(String(Math.floor(time / 1000)), column);
    return 'problem' in seconds ? { problem: 'invalidDate', details: { example: '2024-12-31' } } : seconds;
  }
  return readForColumn(type === 'number' ? text : asText(parsed.value), column);
}

const KINDS: Partial<Record<Field['type'], ValueKind>> = {
  integer: 'number',
  number: 'number',
  date: 'date',
  datetime: 'datetime',
  time: 'time',
};

/** Like `readTyped`, for a number or date that may be written as one of the locales writes it. */
export function readLocalized(field: Field, text: string, locales: readonly string[]): ParseResult {
  const kind = field.type === 'text' ? kindOfColumn(field.column) : KINDS[field.type];
  const standard = kind ? standardize(text, kind, locales) : { value: text };
  if ('value' in standard) return readTyped(field, standard.value);
  return field.type === 'integer' && standard.problem === 'invalidNumber' ? { problem: 'invalidInteger' } : standard;
}

/** The current time in UTC, in the form that the column stores. */
export function nowFor(column: ColumnSchema): string | number {
  const now = new Date();
  if (column.baseType === 'year') return now.getUTCFullYear();
  if (isNumeric(column)) return Math.floor(now.getTime() / 1000);
  const text = asText(now);
  return column.baseType === 'date' ? text.slice(0, 10) : column.baseType === 'time' ? text.slice(11) : text;
}

/** Converts a stored value to the strings that a built-in field's control shows. */
export function textsFor({ type, column, settings }: Field, value: unknown): string[] {
  if (value == null || type === 'password') return [];
  if (type === 'checkbox') return Number(value) === 0 ? [] : ['1'];
  let text = asText(value).replace(/\r\n?/g, '\n');
  if (type === 'date' || type === 'datetime') {
    const time = isInteger(column) ? new Date(Number(value) * 1000) : undefined;
    if (time?.getTime() === 0) return [];
    if (time && !Number.isNaN(time.getTime())) text = asText(time);
    if (/^\d{4}-\d\d-\d\d/.test(text)) text = type === 'date' ? text.slice(0, 10) : text.slice(0, 19).replace(' ', 'T');
  }
  if (text === '') return [];
  return type === 'select' && settings.multiple ? text.split(',') : [text];
}
