import { share } from '../../fragments/share.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../runtime/temporal/calendar.js';
import type { Argument, FunctionTable, Operand, Render, RenderContext } from '../../types/function-definition.js';
import {
  DATE,
  DATE_OR_DATETIME_TEXT,
  decimal,
  INTEGER,
  isTrimmed,
  numericType,
  TEXT,
  TRIMMED_SECONDS,
  type ValueType,
} from '../../types/value-type.js';
import { within } from '../bounds.js';
import { onBoth, shareOperands } from '../render.js';
import { asDateOrDatetime, datetime, resultScale, secondsScale, time, withScale, zeroDate } from './arguments.js';
import { currentDatetime } from './clock.js';
import { dateFormat } from './formatting.js';
import { dayNumber, duration, EPOCH, fromDuration, fromInstant, fromSeconds, instant } from './timeline.js';
import { LAST_TIMESTAMP, multiple, toSeconds } from './timeline.js';

function secondsType([value]: readonly Argument[]): ValueType {
  // The scale is not known, so the result is a double, which shows a fraction only if it has one.
  if (value && isTrimmed(value.type)) return TRIMMED_SECONDS;
  const scale = value ? resultScale(value) : 0;
  return scale ? decimal(scale) : INTEGER;
}

const unixTimestamp: Render = ([timestamp], context) => {
  const start = timestamp ?? { type: datetime(0), sql: currentDatetime(0, context.dialect) };
  return toSeconds(within(`${instant(start, context)} - ${EPOCH}`, 0, LAST_TIMESTAMP, context.dialect), context);
};

const fromUnixTime: Render = ([seconds, format], context) => {
  const type = datetime(secondsScale(seconds!));
  const sinceEpoch = within(fromSeconds(seconds!, context), 0, LAST_TIMESTAMP, context.dialect);
  const sql = fromInstant(`${sinceEpoch} + ${EPOCH}`, type, context);
  if (format) return dateFormat({ type, sql }, format, context);
  return context.result.kind === 'text' ? withScale(context.convert({ type, sql }, TEXT), 0, context) : sql;
};

const makeDate: Render = (args, context) =>
  shareOperands(context, args, ({ sql: given }, { sql: days }) => {
    const century = `CASE WHEN ${given} < 70 THEN 2000 WHEN ${given} < 100 THEN 1900 ELSE 0 END`;
    return share(context, [`(${within(given, 0, 9999, context.dialect)} + ${century} - 1)`], (past) => {
      const newYearsEve = `${past} * 365 + ${past} / 4 - ${past} / 100 + ${past} / 400 + 365`;
      return fromInstant(`(${newYearsEve} + ${within(days, 1, 4_000_000, context.dialect)}) * ${DAY}`, DATE, context);
    });
  });

const makeTime: Render = ([hours, minutes, seconds], context) =>
  share(context, [multiple(hours!.sql, HOUR, context)], (signed) => {
    const rest = [
      `${within(minutes!.sql, 0, 59, context.dialect)} * ${MINUTE}`,
      within(fromSeconds(seconds!, context), 0, MINUTE - 1, context.dialect),
    ].join(' + ');
    return fromDuration(`${signed} + CASE WHEN ${signed} < 0 THEN -1 ELSE 1 END * (${rest})`, context.result, context);
  });

/** Named zones depend on tables that a MariaDB server may or may not have loaded. */
function zoneOffset(zone: Operand, context: RenderContext): string {
  if (zone.constant !== undefined && !/^[+-]/.test(zone.constant)) {
    context.refuse('CONVERT_TZ with a named time zone', "Give an offset, such as '+01:00'.");
  }
  return share(zone, [zone.sql], (text) => {
    const size = duration({ type: TEXT, sql: `substr(${text}, 2)`, uses: zone.uses }, context);
    const sign = `CASE WHEN ${text} LIKE '+%:%' THEN 1 WHEN ${text} LIKE '-%:%' THEN -1 END`;
    return within(`${sign} * ${size}`, MINUTE - 13 * HOUR, 13 * HOUR, context.dialect);
  });
}

/** A datetime outside the range of TIMESTAMP is left as it is. */
const convertZone: Render = ([timestamp, from, to], context) => {
  const start = { type: context.result, sql: context.convert(timestamp!, context.result) };
  return share(context, [instant(start, context), zoneOffset(from!, context)], (local, offset) => {
    const isInRange = `${local} - ${offset} - ${EPOCH} BETWEEN 0 AND ${LAST_TIMESTAMP}`;
    const change = `(${zoneOffset(to!, context)} - ${offset}) * CASE WHEN ${isInRange} THEN 1 ELSE 0 END`;
    return fromInstant(`${local} + ${change}`, context.result, context);
  });
};

export const conversionFunctions: FunctionTable = {
  UNIX_TIMESTAMP: { arity: [0, 1], returns: secondsType, volatile: (count) => count === 0, ...onBoth(unixTimestamp) },
  FROM_UNIXTIME: {
    arity: [1, 2],
    takes: ['any', 'text'],
    // For seconds given as text or a double, MariaDB shows a fraction only if it is not zero.
    returns([seconds, format]) {
      const { kind, scale } = numericType(seconds!.type);
      if (format || (kind === 'double' && scale === undefined)) return TEXT;
      return kind === 'unknown' ? DATE_OR_DATETIME_TEXT : datetime(secondsScale(seconds!));
    },
    ...onBoth(fromUnixTime),
  },
  TO_DAYS: { arity: [1, 1], returns: INTEGER, ...onBoth(([date], context) => dayNumber(date!, context)) },
  TO_SECONDS: {
    arity: [1, 1],
    returns: INTEGER,
    ...onBoth(([timestamp], context) => `${instant(asDateOrDatetime(timestamp!, context), context)} / ${SECOND}`),
  },
  FROM_DAYS: {
    arity: [1, 1],
    takes: ['integer'],
    returns: DATE,
    ...onBoth(([days], context) =>
      share(context, [days!.sql], (number) => {
        const date = fromInstant(multiple(number, DAY, context), DATE, context);
        const zero = zeroDate(context.dialect);
        return `CASE WHEN ${number} IS NOT NULL THEN COALESCE(${date}, ${zero}) END`;
      }),
    ),
  },
  TIME_TO_SEC: {
    arity: [1, 1],
    returns: secondsType,
    ...onBoth(([value], context) => toSeconds(duration(value!, context), context)),
  },
  SEC_TO_TIME: {
    arity: [1, 1],
    returns: ([seconds]) => time(secondsScale(seconds!)),
    ...onBoth(([seconds], context) => fromDuration(fromSeconds(seconds!, context), context.result, context)),
  },
  MAKEDATE: { arity: [2, 2], takes: ['integer'], returns: DATE, ...onBoth(makeDate) },
  MAKETIME: {
    arity: [3, 3],
    takes: ['integer', 'integer', 'any'],
    returns: (args) => time(secondsScale(args[2]!)),
    ...onBoth(makeTime),
  },
  CONVERT_TZ: {
    arity: [3, 3],
    takes: ['any', 'text'],
    returns: ([timestamp]) => datetime(resultScale(timestamp!)),
    ...onBoth(convertZone),
  },
};
