import { byEngine, type EngineName } from '../../dialects/by-engine.js';
import { invalid } from '../../errors.js';
import type { Argument, FunctionDefinition, FunctionTable } from '../../types/function-definition.js';
import { DATE, type ValueType } from '../../types/value-type.js';
import { onBoth, wholeConstant } from '../render.js';
import { datetime, time } from './arguments.js';

/**
 * The time at which the statement started, in UTC. Neither the session's time zone nor an open transaction affects it.
 */
export function currentDatetime(scale: number, dialect: EngineName): string {
  return byEngine(dialect, {
    sqlite: () => (scale ? `substr(strftime('%Y-%m-%d %H:%M:%f000', 'now'), 1, ${20 + scale})` : "datetime('now')"),
    postgres: () => postgresNow(scale),
  });
}

function postgresNow(scale: number): string {
  const now = "statement_timestamp() AT TIME ZONE 'UTC'";
  if (!scale) return `date_trunc('second', ${now})`;
  return `date_bin(INTERVAL '${10 ** (6 - scale)} microseconds', ${now}, TIMESTAMP '2000-01-01')`;
}

function precision([digits]: readonly Argument[]): number {
  const scale = digits ? wholeConstant(digits) : 0;
  if (scale !== undefined && scale >= 0 && scale <= 6) return scale;
  throw invalid('The precision of the current time must be a number from 0 to 6, as in NOW(3).');
}

function clock(most: number, typeOf: (scale: number) => ValueType): FunctionDefinition {
  return {
    arity: [0, most],
    returns: (args) => typeOf(precision(args)),
    volatile: true,
    ...onBoth((args, context) => {
      const scale = precision(args);
      return context.convert({ type: datetime(scale), sql: currentDatetime(scale, context.dialect) }, context.result);
    }),
  };
}

const NOW = clock(1, datetime);
const CURDATE = clock(0, () => DATE);
const CURTIME = clock(1, time);

export const clockFunctions: FunctionTable = {
  NOW,
  CURRENT_TIMESTAMP: NOW,
  LOCALTIME: NOW,
  LOCALTIMESTAMP: NOW,
  UTC_TIMESTAMP: NOW,
  SYSDATE: NOW,
  CURDATE,
  CURRENT_DATE: CURDATE,
  UTC_DATE: CURDATE,
  CURTIME,
  CURRENT_TIME: CURTIME,
  UTC_TIME: CURTIME,
};
