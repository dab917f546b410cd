import { type Problem, readers } from '../values.js';
import { formatsOf, type LocaleFormat } from './locale-formats.js';
import type { ValueKind } from './value-kinds.js';

const MAX_LENGTH = 200;

/**
 * Rewrites a typed number, date or time in the standard form: `1234.5`, `2024-12-31`, `2024-12-31 18:30:00`. It may be
 * typed in that form, or as one of the locales writes it. If those disagree about its value, it is refused.
 */
export function standardize(
  text: string,
  kind: ValueKind,
  locales: readonly string[],
): { readonly value: string } | Problem {
  const formats = formatsOf(locales);
  const [typed, [own]] = [text.length > MAX_LENGTH ? '' : text.trim(), formats];
  if (kind === 'time') {
    const clock = readClock(typed);
    return clock === undefined ? { problem: 'invalidTime' } : { value: clock };
  }
  const readings = kind === 'number' ? numbersIn(typed, formats) : datesIn(typed, formats);
  const [first, second] = new Map(readings.map((value) => [kind === 'number' ? Number(value) : value, value])).values();
  if (first === undefined) {
    if (kind === 'number') return { problem: 'invalidNumber', details: { example: `12${own?.decimal ?? '.'}5` } };
    const example = own && locales[0] !== 'en' ? own.exampleDate : '2024-12-31';
    return { problem: kind === 'date' ? 'invalidDate' : 'invalidDatetime', details: { example } };
  }
  if (second === undefined) return { value: first };
  // A fourth digit after the point cannot be taken for a group of thousands.
  const spell = (value: string) =>
    kind === 'number' ? value.replace(/\.(\d+)/, (_, digits) => `${own!.decimal}${digits}0`) : value;
  return { problem: 'ambiguousValue', details: { first: spell(first), second: spell(second) } };
}

function numbersIn(text: string, formats: readonly LocaleFormat[]): string[] {
  const readings = formats.map(({ number }) => {
    const [, sign = '', whole = '', fraction] = number.exec(text) ?? [];
    return sign + whole.replace(/\D/g, '') + (fraction === undefined ? '' : `.${fraction}`);
  });
  return [text, ...readings].filter((reading) => 'value' in readers.number(reading));
}

function datesIn(text: string, formats: readonly LocaleFormat[]): string[] {
  const patterns = [/^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)(?!\d)/, ...formats.map(({ date }) => date)];
  return patterns.flatMap((pattern) => {
    const match = pattern.exec(text);
    if (!match) return [];
    const { year, month, day } = match.groups!;
    const date = `${year}-${month!.padStart(2, '0')}-${day!.padStart(2, '0')}`;
    if ('problem' in readers.date(date)) return [];
    const rest = text.slice(match[0].length);
    if (rest === '') return date;
    const clock = readClock(rest.replace(/^(T|,?\s*)/, '').replace(/Z$/, ''));
    return clock === undefined ? [] : `${date} ${clock}`;
  });
}

/** Takes `9:05` and `6:30 pm` too. */
function readClock(text: string): string | undefined {
  const [, digits, rest, half] = /^(\d\d?)(:[\d:.]+)\s?(?:([ap])m)?$/i.exec(text) ?? [];
  if (digits === undefined || (half && Number(digits) > 12)) return undefined;
  const hour = half ? (Number(digits) % 12) + (/p/i.test(half) ? 12 : 0) : digits;
  const clock = readers.time(String(hour).padStart(2, '0') + rest);
  return 'value' in clock ? String(clock.value) : undefined;
}
