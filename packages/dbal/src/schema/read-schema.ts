import { createHash } from 'node:crypto';
import { UnstaleError } from '@unstale/core';
import type { DialectName, Schema, Table } from '@unstale/sql';
import type { NativeQuery } from '../drivers/driver.js';
import { readMysqlSchema } from './mysql/read-schema.js';
import { readPostgresSchema } from './postgres/read-schema.js';
import { readSqliteSchema } from './sqlite/read-schema.js';

/** Reads the catalogue, and writes nothing. A server gets a fixed number of queries, however many tables it has. */
export async function readSchema(dialect: DialectName, query: NativeQuery): Promise<Schema> {
  if (dialect === 'sqlite') return readSqliteSchema(query);
  if (dialect === 'postgres') return readPostgresSchema(query);
  if (dialect === 'mysql') return readMysqlSchema(query);
  throw new UnstaleError('INVALID_CONFIGURATION', `A driver for "${dialect}" needs a readSchema function. Add one.`);
}

/** One table, without its ties to others. Nothing if there is no such table. */
export async function readTable(
  dialect: 'sqlite' | 'postgres',
  query: NativeQuery,
  name: string,
): Promise<Table | undefined> {
  return (await (dialect === 'sqlite' ? readSqliteSchema : readPostgresSchema)(query, name)).tables[0];
}

/** The same in every process for as long as the schema is the same. Rows and counters have no part in it. */
export function fingerprintOf(schema: Schema): string {
  return createHash('sha256').update(JSON.stringify(schema)).digest('base64url').slice(0, 22);
}
