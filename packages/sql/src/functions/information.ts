import type { FunctionDefinition, FunctionTable, Render } from '../types/function-definition.js';
import { DOUBLE, INTEGER, TEXT, type ValueType } from '../types/value-type.js';
import { MANY, onBoth } from './render.js';

function unseeded(sql: string): Render {
  return (args, context) =>
    args.length === 0
      ? sql
      : context.refuse('RAND with a seed', 'For a repeatable shuffle, order by MD5(CONCAT(id, seed)).');
}

/** A value such as the version or the user, as the engine itself reports it. */
function serverValue(sqlite: string, postgres: string): FunctionDefinition {
  return {
    arity: [0, 0],
    returns: TEXT,
    volatile: true,
    sqlite: () => sqlite,
    postgres: () => `CAST(${postgres} AS text)`,
  };
}

/** State of a MySQL connection, which other engines keep differently or not at all. */
function connectionState(name: string, returns: ValueType, advice?: string): FunctionTable {
  const refuse: Render = (_, context) => context.refuse(`${name}()`, advice);
  return { [name]: { arity: [0, MANY], returns, volatile: true, ...onBoth(refuse) } };
}

const DATABASE = serverValue("'main'", 'current_database()');
const USER = serverValue('NULL', 'current_user');

export const informationFunctions: FunctionTable = {
  RAND: {
    arity: [0, 1],
    returns: DOUBLE,
    volatile: true,
    random: true,
    sqlite: unseeded(`(random() & ${2 ** 53 - 1}) / ${2 ** 53}.0`),
    postgres: unseeded('random()'),
  },
  UUID: {
    arity: [0, 0],
    returns: TEXT,
    volatile: true,
    random: true,
    sqlite: () => 'mysql_uuid()',
    postgres: () => 'CAST(gen_random_uuid() AS text)',
  },
  SYS_GUID: {
    arity: [0, 0],
    returns: TEXT,
    volatile: true,
    random: true,
    sqlite: () => "replace(mysql_uuid(), '-', '')",
    postgres: () => "replace(CAST(gen_random_uuid() AS text), '-', '')",
  },
  VERSION: serverValue('sqlite_version()', "current_setting('server_version')"),
  DATABASE,
  SCHEMA: DATABASE,
  USER,
  CURRENT_USER: USER,
  SESSION_USER: USER,
  SYSTEM_USER: USER,
  ...connectionState('LAST_INSERT_ID', INTEGER, 'Use the insertId that db.execute() returns.'),
  ...connectionState('ROW_COUNT', INTEGER, 'Use the affectedRows that db.execute() returns.'),
  ...connectionState('FOUND_ROWS', INTEGER, 'Select COUNT(*) OVER () beside the rows.'),
  ...connectionState('UUID_SHORT', INTEGER, 'Use UUID(), or an AUTO_INCREMENT column.'),
  ...connectionState('CONNECTION_ID', INTEGER),
  ...connectionState('SLEEP', INTEGER),
  ...connectionState('GET_LOCK', INTEGER),
  ...connectionState('RELEASE_LOCK', INTEGER),
  ...connectionState('IS_FREE_LOCK', INTEGER),
  ...connectionState('IS_USED_LOCK', INTEGER),
};
