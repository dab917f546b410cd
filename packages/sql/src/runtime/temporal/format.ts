import { memoized } from '../sqlite-function.js';
import { DAY_NAMES, dayOfYear, HOUR, isComplete, MINUTE, MONTH_NAMES, SECOND } from './calendar.js';
import { weekday, weekOf, type CalendarDatetime } from './calendar.js';
import { pad, writeTime } from './text.js';

/** `undefined` makes the whole result NULL. */
type Specifiers = Readonly<Record<string, (datetime: CalendarDatetime) => string | number | undefined>>;

const hours = ({ time }: CalendarDatetime) => Math.floor(time / HOUR);
const dialHours = (datetime: CalendarDatetime) => ((hours(datetime) + 11) % 12) + 1;
const minutes = ({ time }: CalendarDatetime) => pad(Math.floor(time / MINUTE) % 60);
const seconds = ({ time }: CalendarDatetime) => pad(Math.floor(time / SECOND) % 60);
const halfOfDay = (datetime: CalendarDatetime) => (hours(datetime) % 24 < 12 ? 'AM' : 'PM');
const ordinal = (day: number) => (day > 10 && day < 20 ? 'th' : (['th', 'st', 'nd', 'rd'][day % 10] ?? 'th'));

function ifComplete(write: Specifiers[string]): Specifiers[string] {
  return (datetime) => (isComplete(datetime) ? write(datetime) : undefined);
}

const TIME_SPECIFIERS: Specifiers = {
  H: (datetime) => pad(hours(datetime)),
  k: hours,
  h: (datetime) => pad(dialHours(datetime)),
  I: (datetime) => pad(dialHours(datetime)),
  l: dialHours,
  i: minutes,
  s: seconds,
  S: seconds,
  f: ({ time }) => pad(time % SECOND, 6),
  p: halfOfDay,
  r: (datetime) => `${pad(dialHours(datetime))}:${minutes(datetime)}:${seconds(datetime)} ${halfOfDay(datetime)}`,
  T: ({ time }) => writeTime(time, 0),
};

const DATE_SPECIFIERS: Specifiers = {
  Y: ({ year }) => pad(year, 4),
  y: ({ year }) => pad(year % 100),
  m: ({ month }) => pad(month),
  c: ({ month }) => month,
  M: ({ month }) => MONTH_NAMES[month - 1],
  b: ({ month }) => MONTH_NAMES[month - 1]?.slice(0, 3),
  d: ({ day }) => pad(day),
  e: ({ day }) => day,
  D: ({ day }) => day + ordinal(day),
  j: ifComplete((date) => pad(dayOfYear(date), 3)),
  w: ifComplete(weekday),
  W: ifComplete((date) => DAY_NAMES[weekday(date)]),
  a: ifComplete((date) => DAY_NAMES[weekday(date)]!.slice(0, 3)),
  U: ifComplete((date) => pad(weekOf(date, 0).week)),
  u: ifComplete((date) => pad(weekOf(date, 1).week)),
  V: ifComplete((date) => pad(weekOf(date, 2).week)),
  v: ifComplete((date) => pad(weekOf(date, 3).week)),
  X: ifComplete((date) => pad(weekOf(date, 2).year, 4)),
  x: ifComplete((date) => pad(weekOf(date, 3).year, 4)),
};

export const DATE_LETTERS = Object.keys(DATE_SPECIFIERS).join('');

/** Literal text at even positions, and the character after each `%` at odd ones. */
export function splitFormat(format: string): string[] {
  return format.split(/%(.)/su);
}

const piecesOf = memoized(splitFormat);

function write(datetime: CalendarDatetime, format: string, hasDate: boolean): string | undefined {
  const pieces = piecesOf(format);
  let text = pieces[0]!;
  for (let at = 1; at < pieces.length; at += 2) {
    const letter = pieces[at]!;
    if (!hasDate && letter in DATE_SPECIFIERS) return undefined;
    const specifier = TIME_SPECIFIERS[letter] ?? DATE_SPECIFIERS[letter];
    const value = specifier ? specifier(datetime) : letter;
    if (value === undefined) return undefined;
    text += value + pieces[at + 1]!;
  }
  return format === '' ? undefined : text;
}

export function formatDatetime(datetime: CalendarDatetime, format: string): string | undefined {
  return write(datetime, format, true);
}

export function formatTime(time: number, format: string): string | undefined {
  const text = write({ year: 0, month: 0, day: 0, time: Math.abs(time) }, format, false);
  return text !== undefined && time < 0 ? `-${text}` : text;
}
