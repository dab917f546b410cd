export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Days are numbered as TO_DAYS does. */
export const FIRST_DAY = 366;
export const EPOCH_DAY = 719_528;
export const LAST_DAY = 3_652_424;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** A date whose parts may be zero, as in '0000-00-00'. */
export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/**
 * A date and time as numbers, for arithmetic. `time` is in microseconds since midnight. Conversions use `TemporalText`.
 */
export interface CalendarDatetime extends CalendarDate {
  readonly time: number;
}

const DAY_IN_MILLISECONDS = DAY / 1000;

export function isComplete({ month, day }: CalendarDate): boolean {
  return month > 0 && day > 0;
}

export function dayNumber({ year, month, day }: CalendarDate): number {
  // Date.UTC takes years below 100 for 19xx; the calendar repeats after 400 years, which have 146,097 days.
  return Date.UTC(year + 400, month - 1, day) / DAY_IN_MILLISECONDS - 146_097 + EPOCH_DAY;
}

export function dateOfDay(number: number): CalendarDate {
  const date = new Date((number - EPOCH_DAY) * DAY_IN_MILLISECONDS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function daysInMonth(year: number, month: number): number {
  return dayNumber({ year, month: month + 1, day: 1 }) - dayNumber({ year, month, day: 1 });
}

export function dayOfYear(date: CalendarDate): number {
  return dayNumber(date) - dayNumber({ year: date.year, month: 1, day: 0 });
}

/** Sunday is 0. */
export function weekday(date: CalendarDate): number {
  return (dayNumber(date) + 6) % 7;
}

/**
 * A week belongs to the year of one of its days: the first, or in modes 1, 3, 4 and 6 the fourth. Odd modes start on
 * Monday. Modes 0, 1, 4 and 5 count within the date's own year, and so have a week 0.
 */
export function weekOf(date: CalendarDate, mode: number): { year: number; week: number } {
  const toDecidingDay = decidingDay(mode) - ((weekday(date) + 7 - (mode & 1)) % 7);
  if (!(mode & 2)) return { year: date.year, week: Math.floor((dayOfYear(date) + toDecidingDay + 6) / 7) };
  const deciding = dateOfDay(dayNumber(date) + toDecidingDay);
  return { year: deciding.year, week: Math.floor((dayOfYear(deciding) + 6) / 7) };
}

export function decidingDay(mode: number): number {
  return 3 * ((mode ^ (mode >> 2)) & 1);
}
