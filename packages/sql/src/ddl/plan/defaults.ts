import { invalid } from '../../errors.js';
import type { ColumnDefinition, ColumnType } from '../../syntax/ddl.js';
import type { Expression, Literal } from '../../syntax/index.js';
import { integerRange, valueTypeOf } from '../column-types.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const DATE_TIME = /^(\d{4})\D?(\d\d?)\D?(\d\d?)(?:[ T]?(\d\d?):?(\d\d?)(?::?(\d\d?))?(?:\.(\d+))?)?$/;
const TIME = /^(-?)(\d{1,3}?):?(\d\d?)(?::?(\d\d?))?(?:\.(\d+))?$/;

/** A value as its column holds it: digits, text, hexadecimal digits, or MySQL's text for a date or a time. */
export type StoredValue = string | null;

/** The default, if it is a constant. A NOT NULL ENUM defaults to its first member. */
export function constantDefault({ name, type, nullable, default: written }: ColumnDefinition): StoredValue | undefined {
  if (!written) return type.name === 'enum' && nullable === false ? type.members![0] : undefined;
  const literal = constantOf(written);
  if (!literal) return undefined;
  const value = literal.type === 'null' ? null : stored(literal, type);
  if (value === undefined || (value === null && nullable === false)) {
    throw invalid(`The default of "${name}" is not a value that the column can hold. Change or remove it.`);
  }
  return value;
}

/** What existing rows get in a new NOT NULL column without a default. */
export function implicitValue(type: ColumnType): string {
  const { kind } = valueTypeOf(type);
  if (kind === 'text') return type.name === 'json' ? 'null' : '';
  return stored({ kind: 'literal', type: 'text', value: kind === 'binary' ? '' : '0' }, type)!;
}

function constantOf(expression: Expression): Literal | undefined {
  if (expression.kind === 'literal') return expression;
  if (expression.kind === 'cast' && expression.target === 'BINARY') return constantOf(expression.operand);
  if (expression.kind !== 'unary' || expression.operator !== '-' || expression.operand.kind !== 'literal')
    return undefined;
  return { ...expression.operand, value: `-${expression.operand.value}` };
}

function stored({ type: written, value }: Literal, type: ColumnType): string | undefined {
  const { kind, scale = 0 } = valueTypeOf(type);
  const bytes = Buffer.from(value, written === 'binary' ? 'hex' : 'utf8');
  switch (kind) {
    case 'binary':
      return bytes.toString('hex').padEnd(type.name === 'binary' ? type.length! * 2 : 0, '0');
    case 'unknown':
    case 'text':
      return storedText(bytes.toString(), written === 'integer', type);
    case 'date':
    case 'datetime':
    case 'time':
      return storedTemporal(value, kind, scale);
    default:
      return storedNumber(written === 'binary' ? BigInt(`0x0${value}`).toString() : value.trim(), type);
  }
}

function storedText(text: string, numeric: boolean, { name, length, members }: ColumnType): string | undefined {
  if (!members)
    return length !== undefined && [...text].length > length ? undefined : name === 'char' ? text.trimEnd() : text;
  const find = (wanted: string) => members.find((member) => member.toLowerCase() === wanted.trimEnd().toLowerCase());
  if (name === 'enum') return find(text) ?? (numeric ? members[Number(text) - 1] : undefined);
  const chosen = text === '' ? [] : text.split(',').map(find);
  return chosen.includes(undefined) ? undefined : members.filter((member) => chosen.includes(member)).join(',');
}

function storedNumber(digits: string, type: ColumnType): string | undefined {
  const { kind, scale } = valueTypeOf(type);
  if (!NUMBER.test(digits)) return undefined;
  if (kind === 'double') return digits;
  if (kind === 'decimal') return (digits.split('.')[1]?.length ?? 0) <= scale! ? digits : rounded(digits, scale!);
  const value = BigInt(/^[-+]?\d+$/.test(digits) ? digits : rounded(digits, 0));
  const [least, most] = integerRange(type);
  return value < least || value > most ? undefined : String(value);
}

function rounded(digits: string, maximumFractionDigits: number): string {
  return new Intl.NumberFormat('en', { maximumFractionDigits, useGrouping: false }).format(digits as `${number}`);
}

function storedTemporal(text: string, kind: 'date' | 'datetime' | 'time', scale: number): string | undefined {
  const two = (digits = '0') => digits.padStart(2, '0');
  const fraction = (digits = '') => (scale > 0 ? `.${digits.padEnd(scale, '0').slice(0, scale)}` : '');
  if (kind === 'time') {
    const [, sign, hours, minutes, seconds, rest] = TIME.exec(text === '0' ? '00:00:00' : text) ?? [];
    return hours && `${sign}${two(hours)}:${two(minutes)}:${two(seconds)}${fraction(rest)}`;
  }
  const [, year, month, day, hours, minutes, seconds, rest] = DATE_TIME.exec(text === '0' ? '0000-00-00' : text) ?? [];
  if (!year || Number(month) > 12 || Number(day) > 31) return undefined;
  const date = `${year}-${two(month)}-${two(day)}`;
  return kind === 'date' ? date : `${date} ${two(hours)}:${two(minutes)}:${two(seconds)}${fraction(rest)}`;
}
