import { unsupported } from '../../errors.js';
import { DATE, type ValueType } from '../../types/value-type.js';
import { memoized } from '../sqlite-function.js';
import { DAY, DAY_NAMES, HOUR, MINUTE, MONTH_NAMES, SECOND, type CalendarDatetime } from './calendar.js';
import { splitFormat } from './format.js';
import { writeDate, writeDatetime, writeTime } from './text.js';

export type Field =
  'year' | 'month' | 'monthName' | 'day' | 'hour' | 'dial' | 'half' | 'minute' | 'second' | 'fraction';

/** A format of STR_TO_DATE as a regular expression that JavaScript and PostgreSQL read alike, ignoring case. */
export interface Scanner {
  readonly pattern: string;
  /** What each group captures. */
  readonly fields: readonly Field[];
  /** A specifier that is not translated. */
  readonly unknown?: string;
}

/** Matches up to `most` digits, without backtracking. */
const digits = (most: number) => `([0-9]{${most}}|[0-9]{1,${most - 1}}(?![0-9]))`;

/** Matches any unambiguous prefix of one of the names. */
function names(all: readonly string[], length?: number): string {
  const beginnings = all.flatMap((name) => Array.from(name.slice(0, length), (_, at) => name.slice(0, at + 1)));
  const unique = beginnings.filter((start) => beginnings.indexOf(start) === beginnings.lastIndexOf(start));
  return `(?:${unique.join('|')})(?![a-z])`;
}

const ELEMENTS: Readonly<Record<string, readonly [pattern: string, field?: Field]>> = {
  Y: [digits(4), 'year'],
  y: [digits(2), 'year'],
  m: [digits(2), 'month'],
  M: [`(${names(MONTH_NAMES)})`, 'monthName'],
  b: [`(${names(MONTH_NAMES, 3)})`, 'monthName'],
  d: [digits(2), 'day'],
  D: [`${digits(2)}(?:..|.?$)`, 'day'],
  W: [names(DAY_NAMES)],
  a: [names(DAY_NAMES, 3)],
  H: [digits(2), 'hour'],
  h: [digits(2), 'dial'],
  i: [digits(2), 'minute'],
  s: [digits(2), 'second'],
  f: [digits(6), 'fraction'],
  p: ['([ap])m', 'half'],
  '.': ['[!-/:-@[-`{-~]*(?![!-/:-@[-`{-~])'],
  '@': ['[a-z]*(?![a-z])'],
  '#': ['[0-9]*(?![0-9])'],
};

const SYNONYMS: Readonly<Record<string, string>> = {
  c: '%m',
  e: '%d',
  k: '%H',
  I: '%h',
  l: '%h',
  S: '%s',
  T: '%H:%i:%s',
  r: '%h:%i:%s %p',
};

export function scannerOf(format: string): Scanner {
  const pieces = splitFormat(format.replace(/%(.)/gs, (whole, letter: string) => SYNONYMS[letter] ?? whole));
  const elements: string[] = [];
  const fields: Field[] = [];
  let unknown: string | undefined;
  for (const [at, piece] of pieces.entries()) {
    if (at % 2 === 0) {
      elements.push(...Array.from(piece.replace(/\s/g, ''), (mark) => mark.replace(/[$()*+.?[\\\]^{|}]/, '\\$&')));
      continue;
    }
    const [pattern, field] = ELEMENTS[piece] ?? [];
    if (pattern === undefined) unknown ??= `%${piece}`;
    else elements.push(field === 'half' && !fields.includes('dial') ? '(a^)' : pattern);
    if (field) fields.push(field);
  }
  // The text may end anywhere, which leaves the remaining fields zero.
  return { pattern: `^${elements.map((element) => `\\s*(?:$|${element})`).join('')}`, fields, unknown };
}

export function scannedType(format: string): ValueType {
  const letters = format.match(/%./g)?.join('') ?? '';
  if (!/[fHhIiklprSsT]/.test(letters)) return DATE;
  return { kind: /[abcjMmUuVvWwXxYy]/.test(letters) ? 'datetime' : 'time', scale: letters.includes('f') ? 6 : 0 };
}

const compiled = memoized((format) => {
  const { pattern, fields, unknown } = scannerOf(format);
  if (unknown) throw unsupported(`STR_TO_DATE with ${unknown}`, 'sqlite');
  return { fields, type: scannedType(format), expression: new RegExp(pattern, 'i') };
});

export function scan(text: string, format: string): string | undefined {
  const datetime = scanDatetime(text, format);
  const { kind, scale = 0 } = compiled(format).type;
  if (!datetime) return undefined;
  if (kind === 'time') return writeTime(datetime.day * DAY + datetime.time, scale);
  return kind === 'date' ? writeDate(datetime) : writeDatetime(datetime, scale);
}

function scanDatetime(text: string, format: string): CalendarDatetime | undefined {
  const { expression, fields } = compiled(format);
  const match = expression.exec(text);
  if (!match) return undefined;
  const found: Partial<Record<Field, string>> = Object.fromEntries(fields.map((field, at) => [field, match[at + 1]]));
  const number = (field: Field) => Number(found[field] ?? 0);
  const named = found.monthName?.toLowerCase();
  const month = named ? MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(named)) + 1 : number('month');
  const century = found.year === undefined || found.year.length > 2 ? 0 : number('year') < 70 ? 2000 : 1900;
  if (found.dial !== undefined && (number('dial') < 1 || number('dial') > 12)) return undefined;
  const hour = number('hour') + (number('dial') % 12) + (found.half?.toLowerCase() === 'p' ? 12 : 0);
  if (month > 12 || number('day') > 31 || hour > 23 || number('minute') > 59 || number('second') > 59) return undefined;
  const fraction = Number((found.fraction ?? '').padEnd(6, '0'));
  const time = hour * HOUR + number('minute') * MINUTE + number('second') * SECOND + fraction;
  return { year: century + number('year'), month, day: number('day'), time };
}
