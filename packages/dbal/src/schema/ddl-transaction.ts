import type { Session } from './session.js';

/** "unstale" in ASCII. Holding it, no other process changes the schema between reading and altering it. */
const ADVISORY_LOCK = 0x756e7374616c65n;

/** Whether the engine can undo a change of the schema. */
export function hasTransactionalDdl({ dialect }: Session): boolean {
  return dialect === 'sqlite' || dialect === 'postgres';
}

/** A transaction for changes of the schema, or a savepoint in the caller's. */
export class DdlTransaction {
  #open = false;
  #checksBefore: unknown;

  constructor(private readonly session: Session) {}

  /** SQLite switches its foreign keys between transactions only, so inside the caller's they stay as they are. */
  async begin(sqliteForeignKeys: boolean): Promise<void> {
    const { dialect, inTransaction, query } = this.session;
    if (dialect === 'sqlite' && !inTransaction) {
      this.#checksBefore ??= (await query('PRAGMA foreign_keys'))[0]!.foreign_keys;
      await query(`PRAGMA foreign_keys = ${sqliteForeignKeys ? Number(this.#checksBefore) : 0}`);
    }
    await query(inTransaction ? 'SAVEPOINT unstale_ddl' : dialect === 'sqlite' ? 'BEGIN IMMEDIATE' : 'BEGIN');
    this.#open = true;
    if (dialect === 'postgres') await query(`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK})`);
  }

  async commit(): Promise<void> {
    await this.session.query(this.session.inTransaction ? 'RELEASE SAVEPOINT unstale_ddl' : 'COMMIT');
    this.#open = false;
  }

  /** Undoes what was not committed, and leaves the connection as it was found. */
  async close(): Promise<void> {
    const { dialect, inTransaction, query } = this.session;
    const undo = inTransaction ? ['ROLLBACK TO SAVEPOINT unstale_ddl', 'RELEASE SAVEPOINT unstale_ddl'] : ['ROLLBACK'];
    const steps = this.#open ? [...undo, ...(dialect === 'sqlite' ? ['PRAGMA legacy_alter_table = OFF'] : [])] : [];
    if (this.#checksBefore !== undefined) steps.push(`PRAGMA foreign_keys = ${Number(this.#checksBefore)}`);
    // The engine may have rolled back by itself, or be gone. The error that led here says more than these would.
    for (const step of steps) await query(step).catch(() => undefined);
    this.#open = false;
  }
}
