import { didYouMean, UnstaleError } from '@unstale/core';
import type { DialectName } from '../dialects/dialect.js';
import { unsupported } from '../errors.js';
import { findNamespace, findTable } from '../schema/lookup.js';
import type { Schema, Table } from '../schema/schema.js';
import type { TableReference } from '../syntax/index.js';

const CATALOGUES = /^(information_schema|performance_schema|pg_.*)$/i;

export function requireTable(
  schema: Schema,
  dialect: DialectName,
  { database, name }: Pick<TableReference, 'database' | 'name'>,
): Table {
  const isUsual =
    database === undefined || (database === 'public' && dialect === 'postgres' && findTable(schema, name));
  const tables = isUsual ? schema.tables : tablesOfDatabase(schema, dialect, database, name);
  const table = findTable({ tables }, name);
  if (table) return table;
  const hint = didYouMean(
    name,
    tables.map((known) => known.name),
  );
  throw new UnstaleError('SQL_UNKNOWN_TABLE', `Unknown table ${isUsual ? '' : `${database}.`}${name}.${hint}`);
}

/** If it is a PostgreSQL schema that `schema` lacks, the error has its name as `namespace`, so that a caller can read it. */
export function tablesOfDatabase(
  schema: Schema,
  dialect: DialectName,
  database: string,
  table = '*',
): readonly Table[] {
  const tables = dialect === 'sqlite' && database === 'main' ? schema.tables : findNamespace(schema, database)?.tables;
  if (tables) return tables;
  const error = unsupported(
    `The table ${database}.${table}, of a named database,`,
    dialect,
    'Leave the database out, or use db.native().',
  );
  throw dialect === 'postgres' && !CATALOGUES.test(database) ? Object.assign(error, { namespace: database }) : error;
}
