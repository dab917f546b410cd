import { describeValue, didYouMean, UnstaleError } from '@unstale/core';
import { DatabaseError, type Queryable, type TableSchema } from '@unstale/dbal';
import { ExecFunctions } from './exec-functions.js';
import { type FieldRow, fieldRows, type KeyRow, keyRows, type TableRow, tableRow } from './table-descriptions.js';

/**
 * TYPO3's `$GLOBALS['TYPO3_DB']`. Methods that reach the database return a promise, and the rest are synchronous. A SQL
 * error does not reject: the call resolves to `false`, `null` or an empty result, and `sql_error()` has the message.
 */
export class Typo3Db extends ExecFunctions {
  /** Resolves to the tables and views by name. It is empty on failure. */
  async admin_get_tables(): Promise<Record<string, TableRow>> {
    const tables = await this.#read('SHOW TABLE STATUS', (all) => all);
    return Object.fromEntries(tables.map((table) => [table.name, tableRow(table)]));
  }

  /** Resolves to a table's columns by name. It is empty on failure, such as an unknown table. */
  async admin_get_fields(table: string): Promise<Record<string, FieldRow>> {
    const fields = await this.#read(`SHOW FULL COLUMNS FROM ${table}`, (all) => fieldRows(tableNamed(table, all)));
    return Object.fromEntries(fields.map((field) => [field.Field, field]));
  }

  /** Resolves to one row for each column of each of a table's indexes. It is empty on failure. */
  admin_get_keys(table: string): Promise<KeyRow[]> {
    return this.#read(`SHOW KEYS FROM ${table}`, (all) => keyRows(tableNamed(table, all)));
  }

  async #read<Item>(label: string, pick: (tables: readonly TableSchema[]) => readonly Item[]): Promise<Item[]> {
    const items = await this.status.record(label, async () => ({ value: pick((await this.db.schema()).tables) }));
    return typeof items === 'boolean' ? [] : [...items];
  }
}

function tableNamed(name: string, tables: readonly TableSchema[]): TableSchema {
  const table =
    tables.find((table) => table.name === name) ??
    tables.find((table) => table.name.toLowerCase() === name.toLowerCase());
  if (table) return table;
  const names = tables.map((table) => table.name);
  const hint = didYouMean(name, names) || " Check the table's name.";
  throw new DatabaseError('SQL_UNKNOWN_TABLE', `There is no table "${name}".${hint}`, undefined);
}

/**
 * TYPO3's database API over a database or a transaction. It holds the last statement's status, so make one for each
 * request; that costs next to nothing.
 *
 * @throws `INVALID_ARGUMENT` if `db` is neither a database nor a transaction.
 * @example
 * const pages = await createTypo3Db(db).exec_SELECTgetRows('uid, title', 'pages', 'pid = 3');
 */
export function createTypo3Db(db: Queryable): Typo3Db {
  if (typeof (db as Partial<Queryable> | undefined)?.prepare === 'function') return new Typo3Db(db);
  throw new UnstaleError(
    'INVALID_ARGUMENT',
    `createTypo3Db needs a database or a transaction, got ${describeValue(db)}. Pass the result of createDatabase().`,
  );
}
