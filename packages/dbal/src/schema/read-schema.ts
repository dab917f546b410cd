import { createHash } from 'node:crypto';
import { UnstaleError } from '@unstale/core';
import type { DialectName, Schema, Table } from '@unstale/sql';
import type { NativeQuery } from '../drivers/driver.js';
import { readMysqlSchema } from './mysql/read-schema.js';
import { readPostgresSchema } from './postgres/read-schema.js';
import { readSqliteSchema } from './sqlite/read-schema.js';

const READERS = new Map<DialectName, (query: NativeQuery, onlyTable?: string) => Promise<Schema>>([
  ['sqlite', readSqliteSchema],
  ['postgres', readPostgresSchema],
  ['mysql', readMysqlSchema],
]);

export function hasSchemaReader(dialect: DialectName): boolean {
  return READERS.has(dialect);
}

/**
 * Reads the tables, views, keys and triggers from the engine's catalogue, and writes nothing. A server gets a fixed
 * number of queries, however many tables it has.
 *
 * @throws `INVALID_CONFIGURATION` for Oracle and SQL Server, whose drivers must bring their own `readSchema`.
 */
export async function readSchema(dialect: DialectName, query: NativeQuery): Promise<Schema> {
  const read = READERS.get(dialect);
  if (read) return read(query);
  throw new UnstaleError('INVALID_CONFIGURATION', `A driver for "${dialect}" needs a readSchema function. Add one.`);
}

/** One table without the views that depend on it, or `undefined` if it does not exist. Needs `readsSingleTable`. */
export async function readTable(dialect: DialectName, query: NativeQuery, name: string): Promise<Table | undefined> {
  return (await READERS.get(dialect)!(query, name)).tables[0];
}

/** A hash that is equal in every process while the schema is unchanged. Rows and counters do not affect it. */
export function fingerprintOf(schema: Schema): string {
  return createHash('sha256').update(JSON.stringify(schema)).digest('base64url').slice(0, 22);
}
