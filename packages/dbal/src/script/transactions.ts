import { UnstaleError } from '@unstale/core';
import { DdlTransaction, hasTransactionalDdl } from '../schema/ddl-transaction.js';
import type { Session } from '../schema/session.js';

const SAVEPOINT = 'SAVEPOINT unstale_script';

/** One transaction around the script where the engine allows it. The script's own are savepoints inside that. */
export class ScriptTransactions {
  readonly #outer: DdlTransaction | undefined;
  #sqliteForeignKeys = true;
  #own: 'none' | 'open' | 'cut' = 'none';
  /** The line before which the work is committed. */
  #committedBefore: number | undefined;

  constructor(private readonly session: Session) {
    this.#outer = hasTransactionalDdl(session) ? new DdlTransaction(session) : undefined;
  }

  get #nested(): boolean {
    return this.#outer !== undefined || this.session.inTransaction;
  }

  /** What a failure leaves behind. */
  get outcome(): string {
    if (!this.#outer) return 'Earlier statements may have taken effect.';
    return this.#committedBefore
      ? `The statements before line ${this.#committedBefore} have taken effect.`
      : 'Nothing was changed.';
  }

  async start(sqliteForeignKeys: boolean): Promise<void> {
    this.#sqliteForeignKeys = sqliteForeignKeys || this.session.inTransaction;
    await this.#outer?.begin(sqliteForeignKeys);
  }

  /** SQLite can switch its foreign keys only between transactions, so this commits what has run so far. */
  async switchSqliteForeignKeys(on: boolean, line: number): Promise<void> {
    if (on === this.#sqliteForeignKeys) return;
    if (this.session.inTransaction) {
      throw new UnstaleError(
        'SQL_UNSUPPORTED',
        'SQLite cannot turn foreign keys off inside a transaction. Run the script on "db", not on "tx".',
      );
    }
    await this.#outer!.commit();
    this.#committedBefore = line;
    if (this.#own === 'open') this.#own = 'cut';
    await this.start(on);
  }

  async begin(): Promise<void> {
    if (this.#own !== 'none') return;
    await this.session.query(this.#nested ? SAVEPOINT : 'BEGIN');
    this.#own = 'open';
  }

  async commit(): Promise<void> {
    const open = this.#own === 'open';
    this.#own = 'none';
    if (open) await this.session.query(this.#nested ? `RELEASE ${SAVEPOINT}` : 'COMMIT');
  }

  async rollback(): Promise<void> {
    if (this.#own === 'cut') {
      throw new UnstaleError(
        'SQL_UNSUPPORTED',
        'On SQLite, ROLLBACK cannot reach back past a change of FOREIGN_KEY_CHECKS. Move the SET before BEGIN.',
      );
    }
    if (this.#own === 'open') await this.session.query(this.#nested ? `ROLLBACK TO ${SAVEPOINT}` : 'ROLLBACK');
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
