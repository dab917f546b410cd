import { findTable, namedTables, physicalName, readMapping, referencesTo, type DdlStatement } from '@unstale/sql';
import type { DdlConnection } from '../schema/ddl-connection.js';
import type { KnownSchema } from './known-schema.js';
import { PostponedKeys } from './postponed-keys.js';
import type { ScriptTransactions } from './transactions.js';
import type { Variables } from './variables.js';

/**
 * Emulates FOREIGN_KEY_CHECKS on SQLite and PostgreSQL. The checks are switched only when a statement depends on it.
 */
export class ForeignKeyChecks {
  readonly postponed: PostponedKeys;

  constructor(
    private readonly connection: DdlConnection,
    private readonly schema: KnownSchema,
    private readonly variables: Variables,
    private readonly transactions: ScriptTransactions,
  ) {
    this.postponed = new PostponedKeys(connection);
  }

  async beforeWrite(names: readonly string[] | 'all', line: number): Promise<void> {
    const on = this.variables.isOn('foreign_key_checks');
    const { foreignKeysOff } = this.connection.traits;
    if (foreignKeysOff === 'drop' && on) return this.restore();
    const schema = await this.schema.get();
    const tables = names === 'all' ? schema.tables : names.flatMap((name) => findTable(schema, name) ?? []);
    const linked = tables.filter(
      ({ name, foreignKeys }) => foreignKeys.length > 0 || referencesTo(schema, name).length > 0,
    );
    if (foreignKeysOff === 'drop') for (const { name } of linked) await this.postponed.drop(name, schema, line);
    else if (foreignKeysOff === 'pragma' && linked.length > 0)
      await this.transactions.switchSqliteForeignKeys(on, line);
  }

  async beforeDefinition(statement: DdlStatement, line: number): Promise<void> {
    const { traits, mapping, inTransaction } = this.connection;
    const renamings = readMapping(mapping);
    const tables = namedTables(statement).map(({ name }) => physicalName(renamings, name));
    const empties = statement.kind === 'dropTables' || statement.kind === 'truncateTable';
    if (
      this.variables.isOn('foreign_key_checks') ||
      statement.kind === 'alterTable' ||
      statement.kind === 'renameTables'
    )
      await this.restore();
    else if (empties) await this.beforeWrite(tables, line);
    if (statement.kind === 'dropTables') for (const table of tables) this.postponed.forget(table);
    // A rebuild drops the old table, which must not set off the actions of the keys that refer to it.
    const mayRebuild = statement.kind === 'alterTable' && traits.rebuildsTables && !inTransaction;
    if (mayRebuild && referencesTo(await this.schema.get(), tables[0]!).length > 0) {
      await this.transactions.switchSqliteForeignKeys(false, line);
    }
  }

  async restore(): Promise<void> {
    if (this.postponed.waiting.length === 0) return;
    await this.postponed.restore(await this.schema.get());
    this.schema.forget();
  }
}
