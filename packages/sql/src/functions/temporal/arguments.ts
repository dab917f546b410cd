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

/** How many digits of a second an argument brings when it is read as a count of seconds. */
export function secondsScale({ type }: Argument): number {
  if (type.kind === 'integer' || type.kind === 'null' || type.kind === 'date') return 0;
  return Math.min(type.scale ?? MOST_DIGITS, MOST_DIGITS);
}

/** How many it brings when it is read as a date or time. A literal has those that it is written with. */
export function temporalScale(arg: Argument): number {
  if (arg.constant === undefined || isTemporal(arg.type)) return secondsScale(arg);
  return Math.min(/(?::\d+|^\s*-?\d+)\.(\d*)\s*$/.exec(arg.constant)?.[1]!.length ?? 0, MOST_DIGITS);
}

/** As `temporalScale`, for a result's type. Bound text and untyped values are taken to have no fraction. */
export function shownScale(arg: Argument): number {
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
export function asMoment(operand: Operand, context: RenderContext): Operand {
  if (hasDate(operand.type)) return operand;
  const type = datetime(temporalScale(operand));
  return { type, sql: context.convert(operand, type) };
}

/** PostgreSQL's stand-in for '0000-00-00'. */
export const ZERO_DATE = "'-infinity'";

export function zeroDate(dialect: EngineName): string {
  return byEngine(dialect, { sqlite: () => "'0000-00-00'", postgres: () => ZERO_DATE });
}

/** SQL for a moment in which days can be counted: NULL for the zero date. SQLite's functions see to that themselves. */
export function asCountable(operand: Operand, context: RenderContext): Operand {
  const { type, sql } = asMoment(operand, context);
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

/** The longest spelling of a date without a time. */
export const DATE_LENGTH = 10;

/** The type that a literal spells where a date is expected. Other text shows its type only when it is read. */
export function spelledType(arg: Argument): ValueType | undefined {
  if (isTemporal(arg.type)) return arg.type;
  if (arg.constant === undefined) return undefined;
  return arg.constant.trim().length <= DATE_LENGTH ? DATE : datetime(temporalScale(arg));
}

/** Where a time or a datetime may stand: whether this is the latter, or else the SQL that tells. */
export function spellsDatetime(operand: Operand, context: RenderContext): boolean | string {
  if (isTemporal(operand.type)) return hasDate(operand.type);
  if (operand.type.kind === 'null') return false;
  if (operand.constant !== undefined) return /.-.*-.+[ T]|^\d{12}/.test(operand.constant);
  const text = context.convert(operand, { kind: 'text' });
  return `(${text} LIKE '%_-%-%_ %' OR ${text} LIKE '%_-%-%_T%')`;
}

/** A CASE, unless its outcome is known already. */
export function either(test: boolean | string, yes: () => string, no: () => string): string {
  if (typeof test === 'boolean') return test ? yes() : no();
  return `CASE WHEN ${test} THEN ${yes()} ELSE ${no()} END`;
}
