import { randomUUID } from 'node:crypto';
import { encodingFunctions } from './encodings.js';
import { jsonFunctions } from './json/index.js';
import { numberFunctions } from './numbers.js';
import { operatorAggregates, operatorFunctions } from './operators.js';
import { regexpFunctions } from './regexp.js';
import type { SqliteFunctions } from './sqlite-function.js';
import { stringFunctions } from './strings.js';
import { temporalFunctions } from './temporal/index.js';

/** What translated SQL calls on SQLite, by name. All are deterministic, take any number of arguments, and use BigInt. */
export const sqliteFunctions: SqliteFunctions = {
  ...operatorFunctions,
  ...stringFunctions,
  ...regexpFunctions,
  ...numberFunctions,
  ...temporalFunctions,
  ...encodingFunctions,
  ...jsonFunctions,
};

/** As `sqliteFunctions`, but not deterministic. */
const sqliteVolatileFunctions: SqliteFunctions = { mysql_uuid: () => randomUUID() };

export const sqliteAggregates: Readonly<Record<string, object>> = operatorAggregates;

/** The methods of a better-sqlite3 database that `installSqliteFunctions` calls. */
export interface SqliteHandle {
  /** Registers a scalar function. */
  function(name: string, options: object, implementation: (...args: unknown[]) => unknown): unknown;
  /** Registers an aggregate function. */
  aggregate(name: string, options: never): unknown;
}

/**
 * Registers on a better-sqlite3 connection the functions that SQL compiled for SQLite may call. Call it once for each
 * connection that you open yourself; `createDatabase` does so for its own.
 *
 * A statement that calls them may fail with `SQL_INVALID` (a bad regular expression, or a number out of range) or
 * `SQL_UNSUPPORTED`.
 */
export function installSqliteFunctions(handle: SqliteHandle): void {
  for (const functions of [sqliteFunctions, sqliteVolatileFunctions]) {
    const options = { varargs: true, safeIntegers: true, deterministic: functions === sqliteFunctions };
    for (const [name, run] of Object.entries(functions))
      handle.function(name, options, run as (...args: unknown[]) => unknown);
  }
  for (const [name, options] of Object.entries(sqliteAggregates)) handle.aggregate(name, options as never);
}
