import { HOUR, MINUTE, SECOND, type CalendarDate, type CalendarDatetime } from './calendar.js';

// Values arrive already converted, so these read only what SQLite columns hold, not all that MySQL accepts.
const DATETIME = /^(\d{4})-(0\d|1[0-2])-(\d\d)(?:[ T](.*))?$/;
const TIME = /^(-?)(\d+):(\d\d)(?::(\d\d)(?:\.(\d{1,6}))?)?/;

export function readDatetime(text: string): CalendarDatetime | undefined {
  const parts = DATETIME.exec(text);
  if (!parts) return undefined;
  const time = parts[4] === undefined ? 0 : readTime(parts[4]);
  return time === undefined ? undefined : { year: +parts[1]!, month: +parts[2]!, day: +parts[3]!, time };
}

/** In microseconds. */
export function readTime(text: string): number | undefined {
  const parts = TIME.exec(text);
  if (!parts) return undefined;
  const [, sign, hours, minutes, seconds = 0, fraction = ''] = parts;
  const time = +hours! * HOUR + +minutes! * MINUTE + +seconds * SECOND + +fraction.padEnd(6, '0');
  return sign ? -time : time;
}

export function pad(number: number, width = 2): string {
  return String(number).padStart(width, '0');
}

export function writeDate({ year, month, day }: CalendarDate): string {
  return `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
}

export function writeTime(time: number, scale: number): string {
  const size = Math.abs(time);
  const clock = [size / HOUR, (size / MINUTE) % 60, (size / SECOND) % 60].map((part) => pad(Math.floor(part)));
  const fraction = scale > 0 ? `.${pad(size % SECOND, 6).slice(0, scale)}` : '';
  return (time < 0 ? '-' : '') + clock.join(':') + fraction;
}

export function writeDatetime(datetime: CalendarDatetime, scale: number): string {
  return `${writeDate(datetime)} ${writeTime(datetime.time, scale)}`;
}
