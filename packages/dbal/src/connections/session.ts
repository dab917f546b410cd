import { setImmediate as nextTurn } from 'node:timers/promises';
import { UnstaleError } from '@unstale/core';
import { toDatabaseError } from '../errors.js';
import { Changes } from '../results/changes.js';
import { SchemaTracker, type SchemaSnapshot } from '../schema-tracking/schema-tracker.js';
import type { Connection } from './connection.js';
import type { DataSource } from './data-source.js';

/** A connection that answered more recently is trusted, so that writes in quick succession cost no second round trip. */
const PING_AFTER_MS = 100;

/** A connection's server session while one statement or one transaction uses it, and what was changed through it. */
export class Session {
  readonly changes: Changes;
  /** 0 outside a transaction, 1 within one, and one more for each savepoint. */
  depth = 0;
  /** Whether it has read the schema marker, which it does at most once. */
  markerChecked = false;
  /** Set when a statement has left settings or locks on the connection, which is then closed instead of reused. */
  mustClose = false;
  /** By table, the answers that `mayReadKeys` got in this transaction. */
  keyPrivileges: Map<string, unknown[]> | undefined;
  schemaTracker: SchemaTracker;
  readonly #writesBefore: number;

  constructor(
    readonly dataSource: DataSource,
    readonly connection: Connection,
  ) {
    this.changes = new Changes(dataSource.tag);
    this.schemaTracker = dataSource.schemaTracker;
    this.#writesBefore = connection.writes;
  }

  /** Whether a statement has changed rows, or has run that may do so without reporting it, as a procedure does. */
  get mayHaveWritten(): boolean {
    return this.connection.writes > this.#writesBefore || this.changes.schema;
  }

  /** False once the connection is lost, or the engine has ended or blocked the transaction. */
  get usable(): boolean {
    const { broken, raw } = this.connection;
    return !broken && (this.depth === 0 || (raw.inTransaction !== false && !raw.aborted));
  }

  /** Whether its transaction has run DDL, and so sees a schema that other sessions do not. */
  get hasOwnSchema(): boolean {
    return this.schemaTracker !== this.dataSource.schemaTracker;
  }

  /** The known schema, which is checked only if a check is due. */
  snapshot(): Promise<SchemaSnapshot> {
    return this.schemaTracker.snapshot(this.connection);
  }

  /** The schema after a check against the database. */
  recheckSchema(): Promise<SchemaSnapshot> {
    this.schemaTracker.recheckNextTime();
    return this.snapshot();
  }

  /**
   * Runs `work`, which may change the schema. In a transaction the session gets its own tracker, because other sessions
   * must not compile against uncommitted DDL.
   */
  async changingSchema<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.checkAlive();
    this.changes.addSchema();
    if (this.depth > 0) this.schemaTracker = new SchemaTracker(this.dataSource.driver, this.dataSource.clock);
    try {
      return await work();
    } finally {
      this.schemaTracker.reloadNextTime();
    }
  }

  /**
   * Call before a write, which cannot be retried once it is sent. A connection that has been idle may have died without
   * a sign, so it is asked. For any other, one turn of the event loop delivers a hang-up that has already arrived.
   */
  async checkAlive(): Promise<void> {
    const { connection, dataSource } = this;
    if (this.depth > 0 || this.changes.tables || dataSource.traits.inProcess) return;
    const { server, idleSince } = connection;
    if (server && dataSource.clock.now() - idleSince > PING_AFTER_MS) await connection.call(() => server.ping());
    else await nextTurn();
    if (connection.broken) throw toDatabaseError(dataSource.driver, new Error('The server hung up'), true);
  }

  /** Call before DDL. */
  checkDdlAllowed(): void {
    if (this.depth === 0 || !this.dataSource.traits.ddlCommits) return;
    throw new UnstaleError(
      'DDL_IN_TRANSACTION',
      'This engine would commit the open transaction before it changes the schema or truncates a table. ' +
        'Run the statement outside the transaction.',
    );
  }

  async begin(): Promise<void> {
    const sql = this.dataSource.traits.transactionSql;
    const start = this.dataSource.readOnly ? (sql.beginReading ?? sql.begin) : sql.begin;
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
      await connection.run(this.dataSource.traits.transactionSql.rollbackTo + this.#savepoint(1));
      await this.#release();
      return true;
    } catch {
      connection.discard();
      return false;
    } finally {
      this.depth--;
      this.keyPrivileges = undefined;
      if (this.hasOwnSchema) this.schemaTracker.reloadNextTime();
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
    const { release } = this.dataSource.traits.transactionSql;
    if (release) await this.connection.run(release + this.#savepoint(1));
  }
}
