import { strict, strictExact, strictInteger, type SqliteFunctions } from '../sqlite-function.js';
import { dateOfDay, DAY, dayNumber, daysInMonth, isComplete, weekOf, type CalendarDatetime } from './calendar.js';
import { formatDatetime, formatTime } from './format.js';
import { scan } from './scan.js';
import { pad, readDatetime, readTime, writeDate, writeDatetime, writeTime } from './text.js';
import { readAmount } from './units.js';

const WHOLE_DAY = BigInt(DAY);

/** Functions that count days give NULL for a date with a zero part. */
function onCompleteDate<Rest extends unknown[], Result>(run: (datetime: CalendarDatetime, ...rest: Rest) => Result) {
  return (text: string, ...rest: Rest) => {
    const datetime = readDatetime(text);
    return datetime && isComplete(datetime) ? run(datetime, ...rest) : undefined;
  };
}

function addMonths(text: string, count: number): string | undefined {
  const datetime = readDatetime(text);
  if (!datetime || !isComplete(datetime)) return undefined;
  const months = datetime.year * 12 + datetime.month - 1 + count;
  const [year, month] = [Math.floor(months / 12), (months % 12) + 1];
  if (year < 1 || year > 9999) return undefined;
  return writeDate({ year, month, day: Math.min(datetime.day, daysInMonth(year, month)) }) + text.slice(10);
}

export const temporalFunctions: SqliteFunctions = {
  mysql_to_instant: strict(
    onCompleteDate((datetime) => BigInt(dayNumber(datetime)) * WHOLE_DAY + BigInt(datetime.time)),
  ),
  mysql_from_instant: strictExact((instant: bigint, scale: bigint) =>
    writeDatetime({ ...dateOfDay(Number(instant / WHOLE_DAY)), time: Number(instant % WHOLE_DAY) }, Number(scale)),
  ),
  mysql_to_duration: strictInteger(readTime),
  mysql_from_duration: strict(writeTime),
  mysql_add_months: strict(addMonths),
  mysql_interval_amount: strict(readAmount),
  mysql_last_day: strict((text: string) => {
    const date = readDatetime(text);
    return date?.month ? writeDate(date).slice(0, 8) + pad(daysInMonth(date.year, date.month)) : null;
  }),
  mysql_week: strictInteger(onCompleteDate((date, mode: number) => weekOf(date, mode).week)),
  mysql_yearweek: strictInteger(
    onCompleteDate((date, mode: number) => {
      const { year, week } = weekOf(date, mode | 2);
      return year * 100 + week;
    }),
  ),
  mysql_date_format: strict((text: string, format: string) => {
    const datetime = readDatetime(text);
    return datetime && formatDatetime(datetime, format);
  }),
  mysql_time_format: strict((text: string, format: string) => {
    const time = readTime(text);
    return time === undefined ? null : formatTime(time, format);
  }),
  mysql_str_to_date: strict(scan),
};
