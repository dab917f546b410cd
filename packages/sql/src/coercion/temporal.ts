import { type Present, toText } from './scalar.js';

export const ZERO_DATE = '0000-00-00';

/**
 * A date and time as the text fields that MySQL prints, for conversions. `clock` is `hh:mm:ss`, and `fraction` has six
 * digits. Date arithmetic uses `CalendarDatetime`.
 */
export interface TemporalText {
  readonly date: string;
  readonly clock: string;
  readonly fraction: string;
}

const SEPARATED =
  /^\s*(\d{1,4})[^\w\s](\d{1,2})[^\w\s](\d{1,2})(?!\d)(?:(?:T|\s+|[^\w\s])(\d{1,2})(?:[^\w\s](\d{1,2})(?:[^\w\s](\d{1,2})(?:\.(\d*))?)?)?)?/;
const PACKED = /^\s*(\d{4}(?=\d{4}(?:T?\d{6})?(?!\d))|\d\d)(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d)?(?:\.(\d*))?)?(?!\d)/;
const CLOCK = /^\s*(-?)(?:(\d{1,2}) +(?=\d))?(\d{1,9})(?!\d)(?::(\d{1,2})(?::(\d{1,2}))?)?(?:\.(\d*))?/;

const pad = (value: number, length = 2): string => String(value).padStart(length, '0');
const micro = (digits = ''): string => digits.slice(0, 6).padEnd(6, '0');

/**
 * Parses any form of date that MariaDB accepts. For `stored`, no text may follow it. For `compared`, a day such as 31
 * February is allowed.
 */
export function parseDatetime(value: Present, use?: 'stored' | 'compared'): TemporalText | undefined {
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  const text = isNumber ? toText(value).replace(/^\d+/, withLeadingZeros) : toText(value);
  const match = SEPARATED.exec(text) ?? PACKED.exec(text);
  if (!match || (use === 'stored' && match[0].length < text.trimEnd().length)) return undefined;
  const [given, month, day, hour, minute, second] = match.slice(1, 7).map((part) => Number(part ?? 0)) as Six;
  const isZero = given + month + day === 0;
  const year = match[1]!.length === 2 && !isZero ? given + (given < 70 ? 2000 : 1900) : given;
  if (month > 12 || day > (use === 'compared' ? 31 : daysIn(year, month)) || hour > 23 || minute > 59 || second > 59)
    return undefined;
  return {
    date: `${pad(year, 4)}-${pad(month)}-${pad(day)}`,
    clock: `${pad(hour)}:${pad(minute)}:${pad(second)}`,
    fraction: micro(match[7]),
  };
}

/** A number is a date only as YYMMDD or YYYYMMDD, perhaps followed by hhmmss. */
function withLeadingZeros(digits: string): string {
  if (digits.length === 7 || (Number(digits) > 0 && Number(digits) < 101)) return 'none';
  return digits.length === 8 ? digits : digits.padStart(digits.length < 7 ? 6 : digits.length < 13 ? 12 : 14, '0');
}

type Six = [number, number, number, number, number, number];

function daysIn(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/**
 * For an invalid day such as 31 February, the last valid instant before it. That orders against real dates in the same
 * way.
 */
export function lastValidInstant(datetime: TemporalText): TemporalText {
  let [year, month, day] = datetime.date.split('-').map(Number) as Six;
  if (month > 0 && day > 0 && day <= daysIn(year, month)) return datetime;
  if (month === 0 || (month === 1 && day === 0)) [year, month] = [Math.max(year - 1, 0), 12];
  else if (day === 0) month--;
  day = daysIn(year, month);
  return { date: `${pad(year, 4)}-${pad(month)}-${pad(day)}`, clock: '23:59:59', fraction: '999999' };
}

/** Reads a TIME, which may be negative or exceed a day. Its `date` is empty. */
export function parseTime(value: Present): TemporalText | undefined {
  const text = toText(value);
  const datetime = /^\s*(\d+-\d+-\d+[ T]+\d|\d{12})/.test(text) ? parseDatetime(text) : undefined;
  if (datetime) return { ...datetime, date: '' };
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [days, first, minutes, seconds] = match.slice(2, 6).map((part) => Number(part ?? 0)) as Six;
  const packed = match[2] === undefined && match[4] === undefined;
  const hour = packed ? Math.floor(first / 10_000) : days * 24 + first;
  const [minute, second] = packed ? [Math.floor(first / 100) % 100, first % 100] : [minutes, seconds];
  if (minute > 59 || second > 59) return undefined;
  if (hour > 838) return { date: '', clock: `${match[1]!}838:59:59`, fraction: '999999' };
  return { date: '', clock: `${match[1]!}${pad(hour)}:${pad(minute)}:${pad(second)}`, fraction: micro(match[6]) };
}

/** Digits past the scale are cut off, as MariaDB does. A scale of -1 gives the date alone. */
export function formatTemporal({ date, clock, fraction }: TemporalText, scale: number): string {
  if (scale < 0) return date;
  return (date && `${date} `) + clock + (scale > 0 ? `.${fraction.slice(0, scale)}` : '');
}

/** Like `formatTemporal`, but longer wherever that would lose something, so that comparing the text is exact. */
export function formatLosslessly(datetime: TemporalText, scale: number): string {
  const losesFraction = /[1-9]/.test(datetime.fraction.slice(Math.max(scale, 0)));
  return formatTemporal(datetime, losesFraction ? 6 : scale < 0 && datetime.clock !== '00:00:00' ? 0 : scale);
}

export function secondsOf({ clock, fraction }: TemporalText): number {
  const [hours, minutes, seconds] = clock.split(':').map((part) => Math.abs(Number(part))) as Six;
  return (clock.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds + Number(fraction) / 1e6);
}
