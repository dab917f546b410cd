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

/** The part of a better-sqlite3 database that is needed here. */
export interface SqliteHandle {
  function(name: string, options: object, implementation: (...args: unknown[]) => unknown): unknown;
  aggregate(name: string, options: never): unknown;
}

/** Prepares a better-sqlite3 connection to run what `compile` gives for SQLite. */
export function installSqliteFunctions(handle: SqliteHandle): void {
  for (const functions of [sqliteFunctions, sqliteVolatileFunctions]) {
    const options = { varargs: true, safeIntegers: true, deterministic: functions === sqliteFunctions };
    for (const [name, run] of Object.entries(functions))
      handle.function(name, options, run as (...args: unknown[]) => unknown);
  }
  for (const [name, options] of Object.entries(sqliteAggregates)) handle.aggregate(name, options as never);
}
