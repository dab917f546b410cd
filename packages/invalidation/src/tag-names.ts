import { hash } from 'node:crypto';
import { quickHash } from '@unstale/core';
import type { Column, DialectName, Schema } from '@unstale/sql';

// These names are a stored format. Every process and every version must agree on them, or one's writes would miss
// another's rows. A tag names a set of rows, and may go on to name a column of them:
//
//   sql:D:pages              the table; every reader of it holds this
//   sql:D:pages|             its rows, for readers without a key
//   sql:D:pages|pid          its rows with any pid, for writes that do not know which
//   sql:D:pages|pid=H        its rows with one pid
//   sql:D:pages|a,b=H,H      its rows with one pair of values
//   sql:D:pages|a+           its rows with any a, for writes that do not flush pairs with a
//
// By itself, such a tag stands for rows that enter or leave the set. With `|title` it stands for that column, and with
// `|*` for every change. Names that run together give the same tag, which only invalidates more.

/** The database that statements run on, and how finely they are tracked. */
export interface TagScope {
  /** From `databaseTag`. */
  readonly tag: string;
  readonly schema: Schema | undefined;
  readonly by: 'row' | 'table';
}

export const ANY_CHANGE = '|*';

/** It leaves out the server and the user, so that a write reaches rows that were read through another address. */
export function databaseTag(dialect: DialectName, database: string): string {
  return `sql:${hash('sha256', `${dialect}:${database}`, 'base64url').slice(0, 12)}`;
}

export const tableTag = (tag: string, table: string): string => `${tag}:${table.toLowerCase()}`;

/** What a write flushes if it knows only its tables. */
export function tableWriteTags(tag: string, tables: Iterable<string>): string[] {
  return Array.from(tables, (table) => tableTag(tag, table));
}

/** What a reader holds if it knows only its tables. Writes that know their rows flush the last tag of each table. */
export function tableReadTags(tag: string, tables: Iterable<string>): string[] {
  return [tag, ...tableWriteTags(tag, tables).flatMap((table) => [table, allRows(table) + ANY_CHANGE])];
}

export const allRows = (table: string): string => `${table}|`;

export const anyKey = (table: string, column: Column): string => table + columnSuffix(column);

export const unpairedKey = (table: string, column: Column): string => `${anyKey(table, column)}+`;

export const columnSuffix = ({ name }: Column): string => `|${name.toLowerCase()}`;

/** Values may be personal data, and of any length, so a tag holds their hash. A collision only invalidates more. */
export const keyHash = (key: string): string => quickHash(key).toString(36);

/** `anyKeyTag` is from `anyKey`, and `key` from `keyHash`. */
export const oneKey = (anyKeyTag: string, key: string): string => `${anyKeyTag}=${key}`;

/** The tags of each combination of two columns' keys. The order of the columns does not matter. */
export function keyPairs(
  table: string,
  [a, aKeys]: readonly [Column, readonly string[]],
  [b, bKeys]: readonly [Column, readonly string[]],
): string[] {
  if (a.name > b.name) return keyPairs(table, [b, bKeys], [a, aKeys]);
  const prefix = `${anyKey(table, a)},${b.name.toLowerCase()}=`;
  return aKeys.flatMap((first) => bKeys.map((second) => `${prefix}${first},${second}`));
}
