import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { loadSqlite } from '@unstale/core';
import { installSqliteFunctions } from '@unstale/sql';
import type Sqlite from 'better-sqlite3';
import type { Driver, DriverErrorCode } from '../driver.js';
import type { DriverSettings } from '../settings.js';
import { SqliteConnection } from './connection.js';

/**
 * Seconds: less than another connection needs to change the schema, yet enough for a burst of queries to share a check.
 */
const SCHEMA_CHECK_INTERVAL = 0.000_25;

const FAILURES: readonly (readonly [RegExp, DriverErrorCode])[] = [
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)/, 'UNIQUE_VIOLATION'],
  [/^SQLITE_CONSTRAINT\w* FOREIGN KEY/, 'FOREIGN_KEY_VIOLATION'],
  [/^SQLITE_CONSTRAINT_NOTNULL/, 'NOT_NULL_VIOLATION'],
  [/^SQLITE_CONSTRAINT_CHECK/, 'CHECK_VIOLATION'],
  [/^SQLITE_(MISMATCH|TOOBIG|CONSTRAINT_DATATYPE)/, 'INVALID_DATA'],
  [/^SQLITE_(BUSY|LOCKED)/, 'LOCK_TIMEOUT'],
  [/^SQLITE_READONLY/, 'READ_ONLY'],
  [/^SQLITE_SCHEMA/, 'SCHEMA_CHANGED'],
  [/^SQLITE_ERROR no such (table|view)/, 'SQL_UNKNOWN_TABLE'],
  [/^SQLITE_ERROR (no such column|table .* has no column named)/, 'SQL_UNKNOWN_COLUMN'],
  [/^SQLITE_ERROR (table|view) .* already exists/, 'TABLE_EXISTS'],
  [/^SQLITE_ERROR (.*syntax error$|incomplete input|unrecognized token)/, 'SQL_SYNTAX'],
];

export function sqliteDriver(path: string, { readOnly, timeout, driverOptions }: DriverSettings): Driver {
  const open = loadSqlite<Sqlite.Database>();
  const inMemory = path === ':memory:';
  const file = inMemory ? path : canonical(resolve(path));
  const name = inMemory ? `:memory:${randomUUID()}` : file;
  return {
    dialect: 'sqlite',
    database: name,
    identity: name,
    maxConnections: 1,
    schemaCheckInterval: inMemory ? Infinity : SCHEMA_CHECK_INTERVAL,
    async connect() {
      const access = readOnly && !inMemory ? { readonly: true, fileMustExist: true } : {};
      const database = open(file, { ...driverOptions, ...access, timeout: 0 });
      const connection = new SqliteConnection(database, timeout);
      try {
        installSqliteFunctions(database);
        // SQLite opens any file, and finds out only at the first read that it is no database.
        await connection.schemaVersion();
        if (readOnly) await connection.run('PRAGMA query_only = ON', [], false);
      } catch (error) {
        database.close();
        throw error;
      }
      return connection;
    },
    classify(error) {
      const { code, message } = error as { code?: string; message?: string };
      return FAILURES.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1];
    },
  };
}

/** One name for a file however it is reached, also before it exists, so that all its writers invalidate alike. */
function canonical(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(canonical(dirname(path)), basename(path));
  }
}
