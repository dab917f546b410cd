import { createHash } from 'node:crypto';
import { UnstaleError } from '@unstale/core';
import type { DialectName, Schema } from '@unstale/sql';
import type { NativeQuery } from '../drivers/driver.js';
import { readMysqlSchema } from './mysql/read-schema.js';
import { readPostgresSchema } from './postgres/read-schema.js';
import { readSqliteSchema } from './sqlite/read-schema.js';

/** Reads the catalogue in a fixed number of queries, and writes nothing. */
export async function readSchema(dialect: DialectName, query: NativeQuery): Promise<Schema> {
  if (dialect === 'sqlite') return readSqliteSchema(query);
  if (dialect === 'postgres') return readPostgresSchema(query);
  if (dialect === 'mysql') return readMysqlSchema(query);
  throw new UnstaleError('INVALID_CONFIGURATION', `A driver for "${dialect}" needs a readSchema function. Add one.`);
}

/** The same in every process for as long as the schema is the same. Rows and counters have no part in it. */
export function fingerprintOf(schema: Schema): string {
  return createHash('sha256').update(JSON.stringify(schema)).digest('base64url').slice(0, 22);
}
