import { DAY } from '../../runtime/temporal/calendar.js';
import { CLOCK_UNITS, MONTH_UNITS } from '../../runtime/temporal/units.js';
import type { FunctionTable, Operand, Render, RenderContext } from '../../types/function-definition.js';
import { INTEGER } from '../../types/value-type.js';
import { onBoth, shareOperands } from '../render.js';
import { asDateOrDatetime, either, hasDatePart, resultScale, time } from './arguments.js';
import { day, month, year } from './parts.js';
import { dayNumber, duration, fromDuration, instant } from './timeline.js';

/** An instant in a calendar whose months all have 32 days, where whole months are a plain division. */
function instantIn32DayMonths(operand: Operand, context: RenderContext): string {
  return shareOperands(context, [asDateOrDatetime(operand, context)], (timestamp) => {
    const days = `(${year(timestamp, context)} * 12 + ${month(timestamp, context)}) * 32 + ${day(timestamp, context)}`;
    return `((${days}) * ${DAY} + ${instant(timestamp, context)} % ${DAY})`;
  });
}

const timestampDiff: Render = ([unit, from, to], context) => {
  const name = unit!.keyword!;
  if (name.includes('_')) context.refuse(`TIMESTAMPDIFF in ${name}`, 'Use a single unit, such as DAY.');
  const months = MONTH_UNITS[name]?.[0];
  const [position, size] = months ? [instantIn32DayMonths, months * 32 * DAY] : [instant, CLOCK_UNITS[name]![0]!];
  return `(${position(to!, context)} - ${position(from!, context)}) / ${size}`;
};

/** NULL unless both are times, both datetimes or both dates. */
const timeDiff: Render = (args, context) =>
  shareOperands(context, args, (left, right) => {
    const nothing = () => 'CAST(NULL AS bigint)';
    const between = (position: typeof instant) => () => `${position(left, context)} - ${position(right, context)}`;
    const isRightDated = hasDatePart(right, context);
    const isMixed = (left.type.kind === 'date') !== (right.type.kind === 'date');
    const difference = either(
      hasDatePart(left, context),
      () => either(!isMixed && isRightDated, between(instant), nothing),
      () => either(isRightDated, nothing, between(duration)),
    );
    return fromDuration(difference, context.result, context);
  });

/** A period is YYMM or YYYYMM. */
function monthsOfPeriod({ sql }: Operand): string {
  const century = `CASE WHEN ${sql} < 7000 THEN 2000 WHEN ${sql} < 10000 THEN 1900 ELSE 0 END`;
  return `CASE WHEN ${sql} = 0 THEN 0 ELSE (${sql} / 100 + ${century}) * 12 + ${sql} % 100 - 1 END`;
}

export const differenceFunctions: FunctionTable = {
  DATEDIFF: {
    arity: [2, 2],
    returns: INTEGER,
    ...onBoth(([to, from], context) => `${dayNumber(to!, context)} - ${dayNumber(from!, context)}`),
  },
  TIMESTAMPDIFF: { arity: [3, 3], returns: INTEGER, ...onBoth(timestampDiff) },
  TIMEDIFF: { arity: [2, 2], returns: (args) => time(Math.max(...args.map(resultScale))), ...onBoth(timeDiff) },
  PERIOD_DIFF: {
    arity: [2, 2],
    takes: ['integer'],
    returns: INTEGER,
    ...onBoth((args, context) =>
      shareOperands(context, args, (to, from) => `${monthsOfPeriod(to)} - ${monthsOfPeriod(from)}`),
    ),
  },
  PERIOD_ADD: {
    arity: [2, 2],
    takes: ['integer'],
    returns: INTEGER,
    ...onBoth((args, context) =>
      shareOperands(context, args, (period, count) => {
        const months = `(${monthsOfPeriod(period)} + ${count.sql})`;
        return `(${months} / 12 * 100 + ${months} % 12 + 1) * CASE WHEN ${period.sql} = 0 THEN 0 ELSE 1 END`;
      }),
    ),
  },
};
