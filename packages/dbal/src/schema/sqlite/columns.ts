import { readColumnType, readNote, type Column, type StoredColumn } from '@unstale/sql';
import { typing, withNote, type Typing } from '../columns.js';

export interface ColumnRow {
  owner: string;
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
}

/** For a declared type that MySQL lacks, in the order in which SQLite finds its affinity. */
const FALLBACKS: readonly (readonly [RegExp, Typing])[] = [
  [/int/, typing({ name: 'bigint' })],
  [/char|clob|text|string|uuid/, typing({ name: 'longtext' })],
  [/blob/, typing({ name: 'longblob' })],
  [/real|floa|doub/, typing({ name: 'double' })],
  [/^(num|dec|money)/, { type: { kind: 'decimal' }, mysqlType: 'decimal' }],
  [/^(timestamp|datetime)/, typing({ name: 'datetime' })],
];

const typings = new Map<string, Typing>();

export function columnOf(row: ColumnRow, stored: StoredColumn | undefined, isRowid: boolean): Column {
  const nativeType = row.type.toLowerCase();
  const collation = stored?.clauses
    .find(({ kind }) => kind === 'COLLATE')
    ?.sql.split(' ')
    .at(-1);
  const column = {
    name: row.name,
    ...typingOf(nativeType),
    nativeType,
    nullable: !row.notnull && !isRowid,
    ...(row.dflt_value !== null && { default: row.dflt_value }),
    ...(isRowid && { autoIncrement: true }),
    ...(row.hidden > 1 && { generated: true }),
    ...(collation && { collation: collation.replace(/\W/g, '').toUpperCase() }),
  };
  return withNote(column, readNote(stored?.note));
}

function typingOf(declared: string): Typing {
  let found = typings.get(declared);
  if (!found) {
    // SQLite's INTEGER has 64 bits, and its bare NUMERIC any scale.
    const type = /^(integer|numeric|decimal)$/.test(declared) ? undefined : readColumnType(declared);
    found = type
      ? typing(type)
      : (FALLBACKS.find(([pattern]) => pattern.test(declared))?.[1] ?? {
          type: { kind: 'unknown' },
          mysqlType: declared,
        });
    if (typings.size < 1000) typings.set(declared, found);
  }
  return found;
}
