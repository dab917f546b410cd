import { UnstaleError } from '@unstale/core';
import type { DdlConnection } from '../schema/ddl-connection.js';
import { DdlTransaction } from '../schema/ddl-transaction.js';

const SAVEPOINT = 'SAVEPOINT unstale_script';

/** One transaction around the script where the engine allows it. The script's own are savepoints inside that. */
export class ScriptTransactions {
  readonly #outer: DdlTransaction | undefined;
  #sqliteForeignKeys = true;
  /** The state of the transaction that the script itself began. Switching SQLite's foreign keys commits it early. */
  #own: 'none' | 'open' | 'committed-early' = 'none';
  /** The line before which the work is committed. */
  #committedBefore: number | undefined;

  constructor(private readonly connection: DdlConnection) {
    this.#outer = connection.traits.transactionalDdl ? new DdlTransaction(connection) : undefined;
  }

  get #nested(): boolean {
    return this.#outer !== undefined || this.connection.inTransaction;
  }

  /** A sentence for error messages, which says how much of the script has taken effect. */
  get outcome(): string {
    if (!this.#outer) return 'Earlier statements may have taken effect.';
    return this.#committedBefore
      ? `The statements before line ${this.#committedBefore} have taken effect.`
      : 'Nothing was changed.';
  }

  async start(sqliteForeignKeys: boolean): Promise<void> {
    this.#sqliteForeignKeys = sqliteForeignKeys || this.connection.inTransaction;
    await this.#outer?.begin(sqliteForeignKeys);
  }

  /** SQLite can switch its foreign keys only between transactions, so this commits what has run so far. */
  async switchSqliteForeignKeys(on: boolean, line: number): Promise<void> {
    if (on === this.#sqliteForeignKeys) return;
    if (this.connection.inTransaction) {
      throw new UnstaleError(
        'SQL_UNSUPPORTED',
        'SQLite cannot turn foreign keys off inside a transaction. Run the script on "db", not on "tx".',
      );
    }
    await this.#outer!.commit();
    this.#committedBefore = line;
    if (this.#own === 'open') this.#own = 'committed-early';
    await this.start(on);
  }

  async begin(): Promise<void> {
    if (this.#own !== 'none') return;
    await this.connection.query(this.#nested ? SAVEPOINT : 'BEGIN');
    this.#own = 'open';
  }

  async commit(): Promise<void> {
    const open = this.#own === 'open';
    this.#own = 'none';
    if (open) await this.connection.query(this.#nested ? `RELEASE ${SAVEPOINT}` : 'COMMIT');
  }

  async rollback(): Promise<void> {
    if (this.#own === 'committed-early') {
      throw new UnstaleError(
        'SQL_UNSUPPORTED',
        'On SQLite, ROLLBACK cannot reach back past a change of FOREIGN_KEY_CHECKS. Move the SET before BEGIN.',
      );
    }
    if (this.#own === 'open') await this.connection.query(this.#nested ? `ROLLBACK TO ${SAVEPOINT}` : 'ROLLBACK');
    await this.commit();
  }

  async finish(): Promise<void> {
    await this.commit();
    await this.#outer?.commit();
  }

  async close(): Promise<void> {
    if (this.#outer) await this.#outer.close();
    else await this.rollback().catch(() => undefined);
  }
}
