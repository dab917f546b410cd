import { setImmediate as nextTurn } from 'node:timers/promises';
import { UnstaleError } from '@unstale/core';
import { toDatabaseError } from '../errors.js';
import { Changes } from '../results/changes.js';
import { TRANSACTION_SQL } from '../transactions/transaction-sql.js';
import type { Connection } from './connection.js';
import type { Link } from './link.js';
import { SchemaWatch, type Snapshot } from './schema-watch.js';

/** A connection on loan, for one statement or one transaction, and what was changed through it. */
export class Session {
  readonly changes = new Changes();
  /** 0 outside a transaction, 1 within one, and one more for each savepoint. */
  depth = 0;
  /** Whether it has looked for other processes' DDL. */
  caughtUp = false;
  /** Whether the connection holds state that its next borrower must not find. */
  spent = false;
  watch: SchemaWatch;

  constructor(
    readonly link: Link,
    readonly connection: Connection,
  ) {
    this.watch = link.watch;
  }

  /** False once the connection is lost, or the engine has ended or blocked the transaction. */
  get usable(): boolean {
    const { broken, raw } = this.connection;
    return !broken && (this.depth === 0 || (raw.inTransaction !== false && !raw.aborted));
  }

  snapshot(): Promise<Snapshot> {
    return this.watch.snapshot(this.connection);
  }

  /** Uncommitted DDL gives a transaction a schema of its own, which nobody else may compile against. */
  async changingSchema<Result>(work: () => Promise<Result>): Promise<Result> {
    this.changes.addSchema();
    if (this.depth > 0) this.watch = new SchemaWatch(this.link.driver, this.link.clock);
    try {
      return await work();
    } finally {
      this.watch.forget();
    }
  }

  /**
   * Call before a write, which cannot be tried again once it is sent. News of a hang-up may be waiting on the socket,
   * as after a pause of the process, so a turn of the event loop lets it in.
   */
  async checkAlive(): Promise<void> {
    if (this.depth > 0 || this.changes.tables) return;
    await nextTurn();
    if (this.connection.broken) throw toDatabaseError(this.link.driver, new Error('The server hung up'), true);
  }

  /** Call before DDL. */
  checkDdlAllowed(): void {
    if (this.depth === 0 || (this.link.dialect !== 'mysql' && this.link.dialect !== 'oracle')) return;
    throw new UnstaleError(
      'DDL_IN_TRANSACTION',
      'This engine would commit the open transaction before it changes the schema or truncates a table. ' +
        'Run the statement outside the transaction.',
    );
  }

  async begin(): Promise<void> {
    const sql = TRANSACTION_SQL[this.link.dialect];
    const start = this.link.readOnly ? (sql.beginReading ?? sql.begin) : sql.begin;
    if (this.depth > 0) await this.connection.run(sql.savepoint + this.#savepoint(0));
    else await this.connection.call(async (raw) => (raw.begin ? raw.begin() : start && raw.run(start, [], false)));
    this.depth++;
  }

  async commit(): Promise<void> {
    if (this.depth > 1) await this.#release();
    else await this.connection.call(async (raw) => (raw.commit ? raw.commit() : raw.run('COMMIT', [], false)));
    this.depth--;
  }

  /** Says whether everything was undone for certain. It never rejects, as the cause of the rollback matters more. */
  async rollback(): Promise<boolean> {
    const { connection } = this;
    try {
      if (connection.broken || connection.raw.inTransaction === false) return false;
      if (this.depth === 1) {
        const outcome = await connection.call(async (raw) =>
          raw.rollback ? raw.rollback() : raw.run('ROLLBACK', [], false),
        );
        return outcome !== 'partial';
      }
      await connection.run(TRANSACTION_SQL[this.link.dialect].rollbackTo + this.#savepoint(1));
      await this.#release();
      return true;
    } catch {
      connection.discard();
      return false;
    } finally {
      this.depth--;
      if (this.watch !== this.link.watch) this.watch.forget();
    }
  }

  async atomically<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.begin();
    try {
      const result = await work();
      await this.commit();
      return result;
    } catch (error) {
      await this.rollback();
      throw error;
    }
  }

  #savepoint(levelsUp: number): string {
    return ` unstale_${this.depth - levelsUp}`;
  }

  async #release(): Promise<void> {
    const { release } = TRANSACTION_SQL[this.link.dialect];
    if (release) await this.connection.run(release + this.#savepoint(1));
  }
}
