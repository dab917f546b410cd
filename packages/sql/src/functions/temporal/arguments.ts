import { byEngine, type EngineName } from '../../dialects/by-engine.js';
import { share } from '../../fragments/share.js';
import type { Argument, Operand, RenderContext } from '../../types/function-definition.js';
import { DATE, isTemporal, type ValueType } from '../../types/value-type.js';

const MOST_DIGITS = 6;

export function datetime(scale: number): ValueType {
  return { kind: 'datetime', scale };
}

export function time(scale: number): ValueType {
  return { kind: 'time', scale };
}

export function hasDate({ kind }: ValueType): boolean {
  return kind === 'date' || kind === 'datetime';
}

/** The number of fractional digits that an argument has when it is read as seconds. */
export function secondsScale({ type }: Argument): number {
  if (type.kind === 'integer' || type.kind === 'null' || type.kind === 'date') return 0;
  return Math.min(type.scale ?? MOST_DIGITS, MOST_DIGITS);
}

/**
 * The number of fractional digits that it has when it is read as a date or time. A literal has as many as are written.
 */
export function temporalScale(arg: Argument): number {
  if (arg.constant === undefined || isTemporal(arg.type)) return secondsScale(arg);
  return Math.min(/(?::\d+|^\s*-?\d+)\.(\d*)\s*$/.exec(arg.constant)?.[1]!.length ?? 0, MOST_DIGITS);
}

/** As `temporalScale`, for a result's type. Text parameters and values of unknown type count as having no fraction. */
export function resultScale(arg: Argument): number {
  const { kind } = arg.type;
  return kind === 'unknown' || (kind === 'text' && (arg.parameter || arg.wholeSeconds)) ? 0 : temporalScale(arg);
}

/** Text with six digits of a second, cut to `scale`. With a scale of 0, a fraction that is not zero stays. */
export function withScale(text: string, scale: number, context: RenderContext): string {
  if (scale === 0) return `replace(${text}, '.000000', '')`;
  return scale === MOST_DIGITS
    ? text
    : share(context, [text], (whole) => `substr(${whole}, 1, length(${whole}) - ${MOST_DIGITS - scale})`);
}

/** Any argument as a date or a datetime. */
export function asDateOrDatetime(operand: Operand, context: RenderContext): Operand {
  if (hasDate(operand.type)) return operand;
  const type = datetime(temporalScale(operand));
  return { type, sql: context.convert(operand, type) };
}

/** PostgreSQL's stand-in for '0000-00-00'. */
export const ZERO_DATE = "'-infinity'";

export function zeroDate(dialect: EngineName): string {
  return byEngine(dialect, { sqlite: () => "'0000-00-00'", postgres: () => ZERO_DATE });
}

/** A date or datetime for arithmetic: the zero date becomes NULL. SQLite's functions do that themselves. */
export function asNonZeroDate(operand: Operand, context: RenderContext): Operand {
  const { type, sql } = asDateOrDatetime(operand, context);
  return {
    type,
    sql: byEngine(context.dialect, { sqlite: () => sql, postgres: () => `NULLIF(${sql}, ${ZERO_DATE})` }),
  };
}

export function asTime(operand: Operand, context: RenderContext): Operand {
  if (operand.type.kind === 'time') return operand;
  const type = time(temporalScale(operand));
  return { type, sql: context.convert(operand, type) };
}

/** The most characters that a date without a time has. */
export const DATE_LENGTH = 10;

/** Whether an argument is a date, a datetime or a time. `undefined` where that is known only at run time. */
export function literalTemporalType(arg: Argument): ValueType | undefined {
  if (isTemporal(arg.type)) return arg.type;
  if (arg.constant === undefined) return undefined;
  return arg.constant.trim().length <= DATE_LENGTH ? DATE : datetime(temporalScale(arg));
}

/** Whether the argument has a date rather than only a time: a boolean if that is known now, else an SQL condition. */
export function hasDatePart(operand: Operand, context: RenderContext): boolean | string {
  if (isTemporal(operand.type)) return hasDate(operand.type);
  if (operand.type.kind === 'null') return false;
  if (operand.constant !== undefined) return /.-.*-.+[ T]|^\d{12}/.test(operand.constant);
  const text = context.convert(operand, { kind: 'text' });
  return `(${text} LIKE '%_-%-%_ %' OR ${text} LIKE '%_-%-%_T%')`;
}

/** Chooses a branch now if `test` is a boolean, and otherwise writes a CASE. */
export function either(test: boolean | string, yes: () => string, no: () => string): string {
  if (typeof test === 'boolean') return test ? yes() : no();
  return `CASE WHEN ${test} THEN ${yes()} ELSE ${no()} END`;
}
