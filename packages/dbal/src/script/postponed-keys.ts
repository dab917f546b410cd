import { findColumn, findTable, foreignKeyClause, quoteName, sameName } from '@unstale/sql';
import type { ForeignKey, Schema } from '@unstale/sql';
import type { DdlConnection } from '../schema/ddl-connection.js';
import { quoteText } from '../schema/postgres/catalogue.js';
import { select } from '../schema/rows.js';

const OWN_KEYS = `
  SELECT c.relname::text AS "table", k.conname::text AS name, pg_get_constraintdef(k.oid) AS definition
  FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid
  WHERE k.contype = 'f' AND k.conparentid = 0 AND to_regclass($1) IN (k.conrelid, k.confrelid)
    AND pg_has_role(c.relowner, 'USAGE') AND pg_table_is_visible(c.oid) AND pg_table_is_visible(k.confrelid) AND c.relkind = 'r'`;

export interface PostponedKey {
  readonly table: string;
  readonly key: ForeignKey;
  readonly line: number;
  /** PostgreSQL's own text, for a key that was there before. */
  readonly definition?: string;
}

/**
 * Only a superuser may turn PostgreSQL's foreign keys off. So while a script has its checks off, the keys of the
 * tables that it writes are dropped, to be added again in the same transaction.
 */
export class PostponedKeys {
  waiting: PostponedKey[] = [];
  readonly #dropped = new Set<string>();

  constructor(private readonly connection: DdlConnection) {}

  async drop(table: string, schema: Schema, line: number): Promise<void> {
    if (this.#dropped.has(table)) return;
    this.#dropped.add(table);
    for (const row of await select<{ table: string; name: string; definition: string }>(
      this.connection.query,
      OWN_KEYS,
      [quoteName(table)],
    )) {
      const key = findTable(schema, row.table)!.foreignKeys.find(({ name }) => name === row.name)!;
      await this.connection.query(`ALTER TABLE ${quoteName(row.table)} DROP CONSTRAINT ${quoteName(row.name)}`);
      this.waiting.push({ table: row.table, key, line, definition: row.definition.replace(/ NOT VALID$/, '') });
    }
  }

  forget(table: string): void {
    this.waiting = this.waiting.filter((item) => !sameName(item.table, table));
    this.#dropped.clear();
  }

  /** Adds the keys whose targets exist by now. Like MariaDB, it accepts rows that were written while checks were off. */
  async restore(schema: Schema): Promise<void> {
    const { query } = this.connection;
    this.#dropped.clear();
    for (const item of this.waiting.splice(0)) {
      const parent = findTable(schema, item.key.referencedTable);
      const referencedColumns = item.key.referencedColumns.map((name) => findColumn(parent, name)?.name ?? name);
      const target = referencedColumns.toSorted().join();
      if (!parent?.keys.some(({ kind, columns }) => kind !== 'index' && columns.toSorted().join() === target)) {
        this.waiting.push(item);
        continue;
      }
      const alter = `ALTER TABLE ${quoteName(item.table)}`;
      const name = `CONSTRAINT ${quoteName(item.key.name)}`;
      const clause = item.definition
        ? `${name} ${item.definition}`
        : foreignKeyClause({ ...item.key, referencedTable: parent.name, referencedColumns });
      await query(`${alter} ADD ${clause} NOT VALID`);
      await query(
        `DO ${quoteText(`BEGIN ${alter} VALIDATE ${name}; EXCEPTION WHEN foreign_key_violation THEN NULL; END`)}`,
      );
    }
  }
}
