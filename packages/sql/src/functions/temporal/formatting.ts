import { byEngine } from '../../dialects/by-engine.js';
import type { FunctionDefinition, FunctionTable, Operand, RenderContext } from '../../types/function-definition.js';
import { TEXT } from '../../types/value-type.js';
import { onBoth } from '../render.js';
import { asDateOrDatetime, asTime } from './arguments.js';
import { duration } from './timeline.js';
import { postgresDateFormat, postgresTimeFormat } from './to-char.js';

const STANDARDS = ['USA', 'JIS', 'ISO', 'EUR', 'INTERNAL'];
const DATETIME_FORMATS = [
  '%Y-%m-%d %H.%i.%s',
  '%Y-%m-%d %H:%i:%s',
  '%Y-%m-%d %H:%i:%s',
  '%Y-%m-%d %H.%i.%s',
  '%Y%m%d%H%i%s',
];
const STANDARD_FORMATS: Readonly<Record<string, readonly string[]>> = {
  DATE: ['%m.%d.%Y', '%Y-%m-%d', '%Y-%m-%d', '%d.%m.%Y', '%Y%m%d'],
  TIME: ['%h:%i:%s %p', '%H:%i:%s', '%H:%i:%s', '%H.%i.%s', '%H%i%s'],
  DATETIME: DATETIME_FORMATS,
  TIMESTAMP: DATETIME_FORMATS,
};

export function dateFormat(value: Operand, format: Operand, context: RenderContext): string {
  const { sql } = asDateOrDatetime(value, context);
  return byEngine(context.dialect, {
    sqlite: () => `mysql_date_format(${sql}, ${format.sql})`,
    postgres: () => postgresDateFormat(sql, format, context),
  });
}

function nameOf(format: string): FunctionDefinition {
  return {
    arity: [1, 1],
    returns: TEXT,
    ...onBoth(([date], context) => dateFormat(date!, { type: TEXT, sql: `'${format}'`, constant: format }, context)),
  };
}

export const formattingFunctions: FunctionTable = {
  DATE_FORMAT: {
    arity: [2, 3],
    takes: ['any', 'text'],
    returns: TEXT,
    ...onBoth(([value, format, locale], context) => {
      if (locale && !/^en_\w\w$/i.test(locale.constant ?? ''))
        context.refuse('DATE_FORMAT in a language other than English');
      return dateFormat(value!, format!, context);
    }),
  },
  TIME_FORMAT: {
    arity: [2, 2],
    takes: ['any', 'text'],
    returns: TEXT,
    sqlite: ([value, format], context) => `mysql_time_format(${asTime(value!, context).sql}, ${format!.sql})`,
    postgres: ([value, format], context) => postgresTimeFormat(duration(value!, context), format!, context),
  },
  DAYNAME: nameOf('%W'),
  MONTHNAME: nameOf('%M'),
  GET_FORMAT: {
    arity: [2, 2],
    takes: ['any', 'text'],
    returns: TEXT,
    ...onBoth(([kind, standard], context) => {
      const formats = STANDARD_FORMATS[kind!.keyword!] ?? context.refuse(`GET_FORMAT of ${kind!.keyword}`);
      const branches = formats.map((format, at) => `WHEN '${STANDARDS[at]}' THEN '${format}'`);
      return `CASE upper(${standard!.sql}) ${branches.join(' ')} END`;
    }),
  },
};
