import { byEngine } from '../../dialects/by-engine.js';
import { share } from '../../fragments/share.js';
import { fieldsOf, LARGEST_AMOUNT, readAmount } from '../../runtime/temporal/units.js';
import type { Argument, Operand, RenderContext } from '../../types/function-definition.js';
import { INTEGER, TEXT } from '../../types/value-type.js';
import { within } from '../bounds.js';
import { secondsScale } from './arguments.js';
import { fromDecimalSeconds, multiple } from './timeline.js';

/** The digits of a second that an interval adds to its result. */
export function intervalScale(amount: Argument, unit: string): number {
  if (unit.endsWith('MICROSECOND')) return 6;
  return unit === 'SECOND' ? secondsScale(amount) : 0;
}

/** An interval as a whole number of months, or of microseconds, as its unit demands. */
export function intervalAmount(amount: Operand, unit: string, context: RenderContext): string {
  const sizes = fieldsOf(unit);
  if (unit === 'SECOND') return fromDecimalSeconds(amount, context);
  if (sizes.length === 1) return multiple(context.convert(amount, INTEGER), sizes[0]!, context);
  if (amount.constant !== undefined) return `CAST(${readAmount(amount.constant, unit) ?? 'NULL'} AS bigint)`;
  const text = context.convert(amount, TEXT);
  return byEngine(context.dialect, {
    sqlite: () => `mysql_interval_amount(${text}, '${unit}')`,
    postgres: () => share(context, [text], (written) => postgresAmount(written, unit)),
  });
}

/** `readAmount`, for PostgreSQL. */
function postgresAmount(text: string, unit: string): string {
  const sizes = fieldsOf(unit);
  const numbers = `string_to_array(btrim(regexp_replace(${text}, '[^0-9]+', ' ', 'g')), ' ')`;
  const terms = sizes.toReversed().map((size, at) => {
    const digits = `COALESCE((${numbers})[cardinality(${numbers}) - ${at}], '0')`;
    const isFraction = at === 0 && unit.endsWith('MICROSECOND');
    return `CAST(${isFraction ? `rpad(${digits}, 6, '0')` : digits} AS numeric) * ${size}`;
  });
  const sign = `CASE WHEN cardinality(${numbers}) <= ${sizes.length} THEN CASE WHEN ${text} ~ '^ *-' THEN -1 ELSE 1 END END`;
  return within(`${sign} * (${terms.join(' + ')})`, -LARGEST_AMOUNT, LARGEST_AMOUNT, 'postgres');
}
