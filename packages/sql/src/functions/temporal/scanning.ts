import { DAY, HOUR, MINUTE, MONTH_NAMES, SECOND } from '../../runtime/temporal/calendar.js';
import { scannedType, scannerOf, type Field, type Scanner } from '../../runtime/temporal/scan.js';
import { share } from '../../fragments/share.js';
import type { Argument, FunctionTable, Operand, RenderContext } from '../../types/function-definition.js';
import { TEXT, type ValueType } from '../../types/value-type.js';
import { escaped } from '../render.js';

import { fromDuration } from './timeline.js';

const NAME_WIDTH = 10;
const MONTH_LIST = MONTH_NAMES.map((name) => `,${name.toLowerCase()}`.padEnd(NAME_WIDTH)).join('');

/**
 * If the format is not a literal, the result's type is unknown until run time. Text serves, since dates reach the user
 * as text.
 */
function resultType([, format]: readonly Argument[]): ValueType {
  return format!.constant === undefined ? TEXT : scannedType(format!.constant);
}

/** Compiles a literal format to a regular expression, and refuses any other. */
function scannerFor(format: Operand, context: RenderContext): Scanner {
  if (format.constant === undefined) {
    context.refuse('STR_TO_DATE with a format that is not a literal', 'Write the format into the statement.');
  }
  const scanner = scannerOf(format.constant);
  return scanner.unknown ? context.refuse(`STR_TO_DATE with ${scanner.unknown}`) : scanner;
}

/** `scanDatetime`, on the array of a match. A date that the calendar lacks is NULL, as PostgreSQL cannot hold it. */
function postgresScannedDatetime(match: string, fields: readonly Field[], context: RenderContext): string {
  const text = (field: Field) => `(${match})[${fields.lastIndexOf(field) + 1}]`;
  const ifHas = (field: Field, sql: string) => (fields.includes(field) ? `COALESCE(${sql}, 0)` : '0');
  const number = (field: Field, most: number, least = 0) => {
    if (!fields.includes(field)) return '0';
    const value = `CAST(COALESCE(${text(field)}, '${least && most}') AS integer)`;
    return `CASE WHEN ${value} BETWEEN ${least} AND ${most} THEN ${value} END`;
  };
  const afternoon = ifHas('half', `CASE lower(${text('half')}) WHEN 'p' THEN 12 END`);
  const clock = [
    `CAST(${number('hour', 23)} + ${number('dial', 12, 1)} % 12 + ${afternoon} AS bigint) * ${HOUR}`,
    `CAST(${number('minute', 59)} AS bigint) * ${MINUTE} + ${number('second', 59)} * ${SECOND}`,
    ifHas('fraction', `CAST(rpad(${text('fraction')}, 6, '0') AS integer)`),
  ].join(' + ');
  if (context.result.kind === 'time') {
    const span = fromDuration(`${number('day', 31)} * ${DAY} + ${clock}`, context.result, context);
    return `CASE WHEN ${match} IS NOT NULL THEN ${span} END`;
  }
  const century = `CASE WHEN length(${text('year')}) > 2 THEN 0 WHEN ${number('year', 9999)} < 70 THEN 2000 ELSE 1900 END`;
  const year = `NULLIF(CAST(${text('year')} AS integer) + ${century}, 0)`;
  const month = fields.includes('monthName')
    ? `strpos('${MONTH_LIST}', ',' || lower(${text('monthName')} COLLATE "C")) / ${NAME_WIDTH} + 1`
    : `NULLIF(${number('month', 12)}, 0)`;
  const day = `CAST(${text('day')} AS integer)`;
  const date = `(make_date(${year}, ${month}, 1) + ${day} - 1)`;
  const value = context.result.kind === 'date' ? date : `${date} + (${clock}) * INTERVAL '1 microsecond'`;
  return `CASE WHEN extract(day FROM ${date}) = ${day} THEN ${value} END`;
}

export const scanningFunctions: FunctionTable = {
  STR_TO_DATE: {
    arity: [2, 2],
    takes: ['text'],
    returns: resultType,
    sqlite([text, format], context) {
      if (!format!.parameter) scannerFor(format!, context);
      return `mysql_str_to_date(${text!.sql}, ${format!.sql})`;
    },
    postgres([text, format], context) {
      const { pattern, fields } = scannerFor(format!, context);
      const has = (...any: Field[]) => any.some((field) => fields.includes(field));
      if (context.result.kind !== 'time' && !(has('year') && has('month', 'monthName') && has('day'))) {
        context.refuse('STR_TO_DATE without a year, a month and a day', 'Append the missing part to the text.');
      }
      const match = `regexp_match(${text!.sql} COLLATE "C", ${escaped(pattern)}, 'i')`;
      return share(context, [match], (found) => postgresScannedDatetime(found, fields, context));
    },
  },
};
