import { didYouMean } from './suggest.js';
import type { Database, DatabaseSchema } from '@unstale/dbal';
import { invalidDefinition } from './errors.js';

export type TableSchema = DatabaseSchema['tables'][number];
export type ColumnSchema = TableSchema['columns'][number];

/** An exact match wins over one that differs in case. */
function findNamed<Item extends { readonly name: string }>(
  items: readonly Item[],
  name: string,
  missing: string,
): Item {
  const found =
    items.find((item) => item.name === name) ?? items.find((item) => item.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  throw invalidDefinition(
    `${missing} "${name}".${didYouMean(
      name,
      items.map((item) => item.name),
    )}`,
  );
}

export const tableOf = async (db: Database, name: string): Promise<TableSchema> =>
  findNamed((await db.schema()).tables, name, 'The database has no table');

export const columnOf = (table: TableSchema, name: string): ColumnSchema =>
  findNamed(table.columns, name, `The table "${table.name}" has no column`);

export const primaryKeyOf = (table: TableSchema): readonly string[] =>
  table.keys.find((key) => key.kind === 'primary')?.columns ?? [];

export const isInteger = ({ baseType }: ColumnSchema): boolean => /^((tiny|small|medium|big)?int|year)$/.test(baseType);
export const isNumeric = (column: ColumnSchema): boolean =>
  isInteger(column) || /^(decimal|float|double)$/.test(column.baseType);
export const isText = ({ baseType }: ColumnSchema): boolean => /(char|text|^set)$/.test(baseType);
export const isBinary = ({ baseType }: ColumnSchema): boolean => /(blob|binary|^bit|geometry)$/.test(baseType);
export const isPasswordName = (name: string): boolean => /(^|_)(password|passwd|pwd)(_?hash|_?digest)?$/i.test(name);
export const holdsPasswords = (column: ColumnSchema): boolean => isText(column) && isPasswordName(column.name);
