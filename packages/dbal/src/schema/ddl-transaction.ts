import type { DdlConnection } from './ddl-connection.js';

/** A transaction for changes of the schema, or a savepoint in the caller's. */
export class DdlTransaction {
  #open = false;
  #checksBefore: unknown;

  constructor(private readonly connection: DdlConnection) {}

  /** SQLite switches its foreign keys between transactions only, so inside the caller's they stay as they are. */
  async begin(sqliteForeignKeys: boolean): Promise<void> {
    const { traits, inTransaction, query } = this.connection;
    if (traits.foreignKeysOff === 'pragma' && !inTransaction) {
      this.#checksBefore ??= (await query('PRAGMA foreign_keys'))[0]!.foreign_keys;
      await query(`PRAGMA foreign_keys = ${sqliteForeignKeys ? Number(this.#checksBefore) : 0}`);
    }
    await query(inTransaction ? 'SAVEPOINT unstale_ddl' : traits.transactionSql.begin!);
    this.#open = true;
    if (traits.schemaLockSql) await query(traits.schemaLockSql);
  }

  async commit(): Promise<void> {
    await this.connection.query(this.connection.inTransaction ? 'RELEASE SAVEPOINT unstale_ddl' : 'COMMIT');
    this.#open = false;
  }

  /** Undoes what was not committed, and leaves the connection as it was found. */
  async close(): Promise<void> {
    const { traits, inTransaction, query } = this.connection;
    const undo = inTransaction ? ['ROLLBACK TO SAVEPOINT unstale_ddl', 'RELEASE SAVEPOINT unstale_ddl'] : ['ROLLBACK'];
    const cleanup = this.#open ? [...undo, ...(traits.rebuildsTables ? ['PRAGMA legacy_alter_table = OFF'] : [])] : [];
    if (this.#checksBefore !== undefined) cleanup.push(`PRAGMA foreign_keys = ${Number(this.#checksBefore)}`);
    // These fail if the engine has rolled back by itself or is gone. The original error is the one to report.
    for (const sql of cleanup) await query(sql).catch(() => undefined);
    this.#open = false;
  }
}
