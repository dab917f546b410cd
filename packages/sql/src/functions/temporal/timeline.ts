import { byEngine } from '../../dialects/by-engine.js';
import { share } from '../../fragments/share.js';
import { DAY, EPOCH_DAY, FIRST_DAY, LAST_DAY, SECOND } from '../../runtime/temporal/calendar.js';
import { LARGEST_AMOUNT } from '../../runtime/temporal/units.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import { DOUBLE, numericType, type ValueType } from '../../types/value-type.js';
import { asBigint, clamp, within } from '../bounds.js';
import { asNonZeroDate, asTime } from './arguments.js';

// Both engines do 64-bit integer arithmetic alike, so date functions are written once, on two kinds of number:
// an instant is the microseconds since TO_DAYS's day 0, and a duration is the microseconds of a TIME.

export const EPOCH = BigInt(EPOCH_DAY) * BigInt(DAY);
export const LONGEST_DURATION = 839 * 3600 * SECOND - 1;

/** The end of the TIMESTAMP type, in microseconds since 1970. */
export const LAST_TIMESTAMP = 2 ** 31 * SECOND - 1;

const FIRST_INSTANT = BigInt(FIRST_DAY) * BigInt(DAY);
const LAST_INSTANT = BigInt(LAST_DAY + 1) * BigInt(DAY) - 1n;

function postgresMicroseconds(sql: string): string {
  return `CAST(extract(epoch FROM ${sql}) * ${SECOND} AS bigint)`;
}

/** NULL for a date with a zero part. */
export function instant(operand: Operand, context: RenderContext): string {
  const { type, sql } = asNonZeroDate(operand, context);
  return byEngine(context.dialect, {
    sqlite: () => (type.scale ? `mysql_to_instant(${sql})` : `(unixepoch(${sql}) * ${SECOND} + ${EPOCH})`),
    postgres: () => `(${postgresMicroseconds(sql)} + ${EPOCH})`,
  });
}

export function dayNumber(operand: Operand, context: RenderContext): string {
  return `(${instant(operand, context)} / ${DAY})`;
}

/** A date or datetime; NULL outside the years 1 to 9999. The instant must have no more digits than the type. */
export function fromInstant(sql: string, type: ValueType, context: RenderContext): string {
  const checked = within(sql, FIRST_INSTANT, LAST_INSTANT, context.dialect);
  return byEngine(context.dialect, {
    sqlite: () =>
      type.scale
        ? `mysql_from_instant(${checked}, ${type.scale})`
        : `${type.kind}((${checked} - ${EPOCH}) / ${SECOND}, 'unixepoch')`,
    postgres: () => postgresFromInstant(checked, type, context),
  });
}

function postgresFromInstant(checked: string, { kind, scale }: ValueType, context: RenderContext): string {
  if (kind === 'date') return `(DATE '1970-01-01' + CAST(${checked} / ${DAY} - ${EPOCH_DAY} AS integer))`;
  const wholeSeconds = (instant: string) =>
    `TIMESTAMP '1970-01-01' + (${instant} / ${SECOND} - ${EPOCH / BigInt(SECOND)}) * INTERVAL '1 second'`;
  if (!scale) return `(${wholeSeconds(checked)})`;
  // An interval is multiplied as a double, which is exact for seconds but not for all microseconds.
  return share(
    context,
    [checked],
    (exact) => `(${wholeSeconds(exact)} + ${exact} % ${SECOND} * INTERVAL '1 microsecond')`,
  );
}

export function duration(operand: Operand, context: RenderContext): string {
  const { sql } = asTime(operand, context);
  return byEngine(context.dialect, {
    sqlite: () => `mysql_to_duration(${sql})`,
    postgres: () => postgresMicroseconds(sql),
  });
}

/** A time, clamped to ±838:59:59. */
export function fromDuration(sql: string, { scale = 0 }: ValueType, { dialect }: RenderContext): string {
  const longest = LONGEST_DURATION + 1 - 10 ** (6 - scale);
  const clamped = clamp(sql, -longest, longest, dialect);
  return byEngine(dialect, {
    sqlite: () => `mysql_from_duration(${clamped}, ${scale})`,
    postgres: () => `(CAST(${clamped} AS bigint) * INTERVAL '1 microsecond')`,
  });
}

/** `count` times `size`, clamped so that adding it to an instant cannot overflow. */
export function multiple(count: string, size: number, { dialect }: RenderContext): string {
  const most = LARGEST_AMOUNT / BigInt(size);
  const clamped = clamp(count, -most, most, dialect);
  return `(${asBigint(clamped, dialect)} * ${size})`;
}

/** A number of seconds as microseconds, by its decimal digits. Those past the sixth are cut off. */
export function fromDecimalSeconds(operand: Operand, context: RenderContext): string {
  const type = operand.type.kind === 'unknown' || operand.type.kind === 'null' ? DOUBLE : numericType(operand.type);
  const seconds = context.convert(operand, type);
  if (type.kind === 'integer') return multiple(seconds, SECOND, context);
  const most = LARGEST_AMOUNT / BigInt(SECOND);
  const clamped = (sql: string) => clamp(sql, -most, most, context.dialect);
  const exact = type.kind === 'double' ? `CAST(CAST(${seconds} AS text) AS numeric)` : seconds;
  return byEngine(context.dialect, {
    sqlite: () => `CAST(round(mysql_round_exact(${clamped(seconds)}, 6, 'truncate') * ${SECOND}) AS INTEGER)`,
    postgres: () => `CAST(trunc(${clamped(exact)} * ${SECOND}) AS bigint)`,
  });
}

/** Outside an INTERVAL, MariaDB cuts off a double's binary fraction instead, so that 1.005 seconds end in .004999. */
export function fromSeconds(operand: Operand, context: RenderContext): string {
  if (operand.type.kind !== 'double') return fromDecimalSeconds(operand, context);
  return share(context, [operand.sql], (value) => {
    const nanoseconds = `CAST(trunc((${value} - trunc(${value})) * 1e9) AS bigint)`;
    const exact = `CAST(trunc(${value}) AS bigint) * ${SECOND} + ${nanoseconds} / 1000`;
    return `CASE WHEN abs(${value}) < 1e12 THEN ${exact} ELSE CAST(sign(${value}) AS bigint) * ${LARGEST_AMOUNT} END`;
  });
}

/** Microseconds as seconds of the call's type. */
export function toSeconds(sql: string, { result, dialect }: RenderContext): string {
  if (result.kind === 'integer') return `(${sql} / ${SECOND})`;
  if (result.kind === 'double') return `(CAST(${sql} AS double precision) / ${SECOND})`;
  return byEngine(dialect, { sqlite: () => `(${sql} / ${SECOND}.0)`, postgres: () => `(${sql} * 0.000001)` });
}
