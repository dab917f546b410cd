import { byEngine } from '../../dialects/by-engine.js';
import { DAY } from '../../runtime/temporal/calendar.js';
import { CLOCK_UNITS, MONTH_UNITS } from '../../runtime/temporal/units.js';
import type { Argument, FunctionDefinition, FunctionTable } from '../../types/function-definition.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import { DATE, DATE_OR_DATETIME_TEXT, TEXT, type ValueType } from '../../types/value-type.js';
import { int4, within } from '../bounds.js';
import { onBoth, shareOperands } from '../render.js';
import {
  asDateOrDatetime,
  DATE_LENGTH,
  datetime,
  either,
  hasDatePart,
  literalTemporalType,
  resultScale,
  temporalScale,
  time,
  withScale,
} from './arguments.js';
import { intervalAmount, intervalScale } from './interval-amount.js';
import { duration, fromDuration, fromInstant, instant, LONGEST_DURATION } from './timeline.js';

type Sign = '+' | '-';

function keepsDate(unit: string): boolean {
  return unit in MONTH_UNITS || CLOCK_UNITS[unit]!.at(-1)! >= DAY;
}

function shiftedType(start: Argument, amount: Argument, unit: string): ValueType {
  const type = literalTemporalType(start);
  if (!type) return start.type.kind === 'unknown' ? DATE_OR_DATETIME_TEXT : TEXT;
  if (type.kind === 'date' && keepsDate(unit)) return DATE;
  const scale = Math.max(type.scale ?? 0, intervalScale(amount, unit));
  return type.kind === 'time' ? time(scale) : datetime(scale);
}

function addMonths(start: Operand, months: string, type: ValueType, context: RenderContext): string {
  const timestamp = context.convert(start, type);
  return byEngine(context.dialect, {
    sqlite: () => `mysql_add_months(${timestamp}, ${months})`,
    postgres: () => postgresAddMonths(timestamp, months, type),
  });
}

function postgresAddMonths(timestamp: string, months: string, type: ValueType): string {
  // PostgreSQL fails before 4713 BC, so add 10,000 years first and subtract them after. Leap years repeat every 400.
  const later = `CAST(${timestamp} AS timestamp) + make_interval(10000, ${int4(months, -120_000, 120_000)})`;
  const [before, after] = ["TIMESTAMP '10000-12-31 23:59:59.999999'", "TIMESTAMP '20000-01-01'"];
  const clamped = `timestamp_smaller(timestamp_larger(${later}, ${before}), ${after})`;
  const sum = `(NULLIF(NULLIF(${clamped}, ${before}), ${after}) - INTERVAL '10000 years')`;
  return type.kind === 'date' ? `CAST(${sum} AS date)` : sum;
}

function shift(start: Operand, sign: Sign, amount: Operand, unit: string, context: RenderContext): string {
  const { result, dialect } = context;
  const change = `${sign} ${intervalAmount(amount, unit, context)}`;
  const shifted = (from: Operand, type: ValueType) =>
    unit in MONTH_UNITS
      ? addMonths(from, `(0 ${change})`, type, context)
      : fromInstant(`${instant(from, context)} ${change}`, type, context);
  if (result.kind === 'time') {
    const sum = unit in MONTH_UNITS ? 'NULL' : `${duration(start, context)} ${change}`;
    return fromDuration(within(sum, -LONGEST_DURATION, LONGEST_DURATION, dialect), result, context);
  }
  if (result.kind !== 'text') return shifted(start, result);
  return shareOperands(context, [start], (from) => {
    const type = datetime(6);
    const text = context.convert({ type, sql: shifted(from, type) }, TEXT);
    const shortest = withScale(text, Math.max(resultScale(start), intervalScale(amount, unit)), context);
    if (!keepsDate(unit)) return shortest;
    const isDate = `length(trim(${context.convert(from, TEXT)})) <= ${DATE_LENGTH}`;
    return `substr(${shortest}, 1, CASE WHEN ${isDate} THEN ${DATE_LENGTH} ELSE 26 END)`;
  });
}

function dateShift(sign: Sign, fixedUnit?: string): FunctionDefinition {
  const unitOf = (amount: Argument) => fixedUnit ?? amount.keyword ?? 'DAY';
  return {
    arity: [2, 2],
    returns: ([start, amount]) => shiftedType(start!, amount!, unitOf(amount!)),
    ...onBoth(([start, amount], context) => shift(start!, sign, amount!, unitOf(amount!), context)),
  };
}

function timeShiftType([start, amount]: readonly Argument[]): ValueType {
  const scale = Math.max(resultScale(start!), resultScale(amount!));
  if (start!.type.kind === 'time') return time(scale);
  return start!.type.kind === 'date' || start!.type.kind === 'datetime' ? datetime(scale) : TEXT;
}

/** A second argument with a date in it gives NULL. */
function addedDuration(amount: Operand, context: RenderContext): string {
  return shareOperands(context, [amount], (value) =>
    either(
      hasDatePart(value, context),
      () => 'CAST(NULL AS bigint)',
      () => duration(value, context),
    ),
  );
}

function timeShift(sign: Sign): FunctionDefinition {
  return {
    arity: [2, 2],
    returns: timeShiftType,
    ...onBoth(([start, amount], context) => {
      const change = `${sign} ${addedDuration(amount!, context)}`;
      const sum = (from: Operand, type: ValueType) =>
        type.kind === 'time'
          ? fromDuration(`${duration(from, context)} ${change}`, type, context)
          : fromInstant(`${instant(from, context)} ${change}`, type, context);
      if (context.result.kind !== 'text') return sum(start!, context.result);
      return shareOperands(context, [start!], (from) => {
        const text = (type: ValueType) => () => context.convert({ type, sql: sum(from, type) }, TEXT);
        const sql = either(hasDatePart(from, context), text(datetime(6)), text(time(6)));
        return withScale(sql, 0, context);
      });
    }),
  };
}

export const shiftingFunctions: FunctionTable = {
  DATE_ADD: dateShift('+'),
  ADDDATE: dateShift('+'),
  DATE_SUB: dateShift('-'),
  SUBDATE: dateShift('-'),
  ADD_MONTHS: dateShift('+', 'MONTH'),
  TIMESTAMPADD: {
    arity: [3, 3],
    returns: ([unit, amount, start]) => shiftedType(start!, amount!, unit!.keyword!),
    ...onBoth(([unit, amount, start], context) => shift(start!, '+', amount!, unit!.keyword!, context)),
  },
  ADDTIME: timeShift('+'),
  SUBTIME: timeShift('-'),
  TIMESTAMP: {
    arity: [1, 2],
    returns: (args) => datetime(Math.max(...args.map(resultScale))),
    ...onBoth(([start, amount], context) => {
      if (!amount) return context.convert(start!, context.result);
      const type = datetime(Math.max(temporalScale(start!), temporalScale(amount)));
      const sum = `${instant(asDateOrDatetime(start!, context), context)} + ${addedDuration(amount, context)}`;
      return context.convert({ type, sql: fromInstant(sum, type, context) }, context.result);
    }),
  },
};
