import { byEngine } from '../../dialects/by-engine.js';
import { share } from '../../fragments/share.js';
import { DAY, decidingDay, HOUR, MINUTE, SECOND } from '../../runtime/temporal/calendar.js';
import { CLOCK_UNITS } from '../../runtime/temporal/units.js';
import type { FunctionDefinition, FunctionTable, Operand, RenderContext } from '../../types/function-definition.js';
import { DATE, INTEGER } from '../../types/value-type.js';
import { onBoth, shareOperands } from '../render.js';
import { asDateOrDatetime, asNonZeroDate, either, hasDatePart, resultScale, time, ZERO_DATE } from './arguments.js';
import { dayNumber, duration } from './timeline.js';

type Part = (operand: Operand, context: RenderContext) => string;

/** Every part of the zero date is 0. */
function field(name: string, start: number, length = 2): Part {
  return (operand, context) => {
    const { sql } = asDateOrDatetime(operand, context);
    return byEngine(context.dialect, {
      sqlite: () => `CAST(substr(${sql}, ${start}, ${length}) AS INTEGER)`,
      postgres: () =>
        share(
          context,
          [sql],
          (date) => `CASE WHEN ${date} = ${ZERO_DATE} THEN 0 ELSE CAST(extract(${name} FROM ${date}) AS integer) END`,
        ),
    });
  };
}

export const year = field('year', 1, 4);
export const month = field('month', 6);
export const day = field('day', 9);

const quarter: Part = (operand, context) => `(${month(operand, context)} + 2) / 3`;

function clockField(size: number, wrap?: number): Part {
  return (operand, context) => `abs(${duration(operand, context)}) / ${size}${wrap ? ` % ${wrap}` : ''}`;
}

/** `weekOf`, for PostgreSQL. With `yearFactor`, the week's own year is added that many times. */
export function postgresWeek(timestamp: string, mode: number | string, yearFactor = 0, weekFactor = 1): string {
  const [monday, deciding] =
    typeof mode === 'number'
      ? [mode & 1, decidingDay(mode)]
      : [`(${mode} & 1)`, `3 * ((${mode} # (${mode} >> 2)) & 1)`];
  const part = (name: string, sql: string) => `CAST(extract(${name} FROM ${sql}) AS integer)`;
  const toDecidingDay = `CAST(${deciding} - (${part('dow', timestamp)} + 7 - ${monday}) % 7 AS integer)`;
  const decidingDate = `CAST(${timestamp} AS date) + ${toDecidingDay}`;
  const inWeekYear = `(${part('doy', decidingDate)} + 6) / 7`;
  if (yearFactor) return `(${part('year', decidingDate)} * ${yearFactor} + ${inWeekYear} * ${weekFactor})`;
  const countsInWeekYear = typeof mode === 'number' ? (mode & 2) !== 0 : `${mode} & 2 <> 0`;
  return either(
    countsInWeekYear,
    () => `(${inWeekYear})`,
    () => `((${part('doy', timestamp)} + ${toDecidingDay} + 6) / 7)`,
  );
}

function week(name: 'week' | 'yearweek', operand: Operand, mode: Operand | number, context: RenderContext): string {
  const { sql } = asNonZeroDate(operand, context);
  const given = typeof mode === 'number' ? `${mode}` : `COALESCE(${context.convert(mode, INTEGER)}, 0)`;
  return byEngine(context.dialect, {
    sqlite: () => `mysql_${name}(${sql}, ${given})`,
    postgres: () =>
      share(context, [sql, `CAST(${given} AS bigint)`], (timestamp, bits) =>
        postgresWeek(timestamp, typeof mode === 'number' ? mode : bits, name === 'yearweek' ? 100 : 0),
      ),
  });
}

function weekFunction(name: 'week' | 'yearweek'): FunctionDefinition {
  return {
    arity: [1, 2],
    returns: INTEGER,
    ...onBoth(([date, mode], context) =>
      week(name, date!, !mode || /^\d$/.test(mode.constant ?? '') ? Number(mode?.constant ?? 0) : mode, context),
    ),
  };
}

const DATE_UNITS: Readonly<Record<string, Part>> = {
  YEAR: year,
  QUARTER: quarter,
  MONTH: month,
  WEEK: (operand, context) => week('week', operand, 0, context),
  YEAR_MONTH: (operand, context) =>
    shareOperands(
      context,
      [asDateOrDatetime(operand, context)],
      (date) => `${year(date, context)} * 100 + ${month(date, context)}`,
    ),
};

/** Joins the unit's fields into one number, such as hhmmss. A time's hours past 24 count as days. */
function extractClock(unit: string, operand: Operand, context: RenderContext): string {
  const sizes = CLOCK_UNITS[unit]!;
  return shareOperands(context, [operand], (value) => {
    const isDated = unit === 'DAY' && value.type.kind !== 'time' ? true : hasDatePart(value, context);
    const span = either(
      sizes[0] === DAY && isDated,
      () => `(${day(value, context)} * ${DAY} + ${duration(asDateOrDatetime(value, context), context)})`,
      () => duration(value, context),
    );
    return share(context, [span], (total) =>
      sizes.reduce((digits, size) => {
        const wrap = { [DAY]: 100, [HOUR]: 24, 1: SECOND }[size] ?? 60;
        return `(${digits} * ${size === 1 ? SECOND : 100} + ${total} / ${size} % ${wrap})`;
      }, '0'),
    );
  });
}

function part(read: Part): FunctionDefinition {
  return { arity: [1, 1], returns: INTEGER, ...onBoth(([value], context) => read(value!, context)) };
}

function cast(returns: FunctionDefinition['returns']): FunctionDefinition {
  return { arity: [1, 1], returns, ...onBoth(([value], context) => context.convert(value!, context.result)) };
}

export const partFunctions: FunctionTable = {
  DATE: cast(DATE),
  TIME: cast(([value]) => time(resultScale(value!))),
  YEAR: part(year),
  QUARTER: part(quarter),
  MONTH: part(month),
  DAY: part(day),
  DAYOFMONTH: part(day),
  DAYOFWEEK: part((date, context) => `(${dayNumber(date, context)} + 6) % 7 + 1`),
  WEEKDAY: part((date, context) => `(${dayNumber(date, context)} + 5) % 7`),
  DAYOFYEAR: part((date, context) => {
    const { sql } = asNonZeroDate(date, context);
    const dayOfYear = byEngine(context.dialect, {
      sqlite: () => `strftime('%j', ${sql})`,
      postgres: () => `extract(doy FROM ${sql})`,
    });
    return `CAST(${dayOfYear} AS INTEGER)`;
  }),
  WEEK: weekFunction('week'),
  YEARWEEK: weekFunction('yearweek'),
  WEEKOFYEAR: part((date, context) => week('week', date, 3, context)),
  HOUR: part(clockField(HOUR)),
  MINUTE: part(clockField(MINUTE, 60)),
  SECOND: part(clockField(SECOND, 60)),
  MICROSECOND: part(clockField(1, SECOND)),
  EXTRACT: {
    arity: [2, 2],
    returns: INTEGER,
    ...onBoth(([unit, value], context) => {
      const name = unit!.keyword!;
      return DATE_UNITS[name]?.(value!, context) ?? extractClock(name, value!, context);
    }),
  },
  LAST_DAY: {
    arity: [1, 1],
    takes: ['date'],
    returns: DATE,
    sqlite: ([date]) => `mysql_last_day(${date!.sql})`,
    postgres: ([date]) =>
      `CAST(date_trunc('month', CAST(NULLIF(${date!.sql}, ${ZERO_DATE}) AS timestamp)) + INTERVAL '1 month -1 day' AS date)`,
  },
};
