import type { Socket } from 'node:net';
import type mysql from 'mysql2';
import type { OnRows } from '../../rows/batch.js';
import type { DriverResult } from '../driver.js';
import type { ProbeResult } from '../server-activity.js';
import type { ServerConnection } from '../server-connection.js';
import { type DriverSettings, timeoutMs, toInteger } from '../settings.js';
import { SilenceWatch } from '../silence-watch.js';
import { IS_PRIMARY } from './activity.js';
import { CollationRetry, isIllegalMix } from './collation-retry.js';
import { checkHasSocket, isRefusedColumnName, socketOf } from './mysql2-internals.js';
import { SCHEMA_VERSION } from './schema-version.js';
import { readSetup, setupStatements } from './session-setup.js';
import { type Done, MysqlStatements } from './statements.js';
import { inBatches } from './stream.js';
import { type Binder, toResultSet } from './values.js';

const STATUS_IN_TRANSACTION = 1;
const STATUS_AUTOCOMMIT = 2;
const STATUS_NO_BACKSLASH_ESCAPES = 512;
export const READ_ONLY_ERRORS = [1290, 1792, 1836];
/** Shutdown, a packet that was too large, a kill or an idle timeout: the server disconnects after these. */
const DISCONNECT_ERRORS = [1053, 1153, 1927, 4031];

/** What the connections of one driver share. */
export interface MysqlShared {
  readonly settings: DriverSettings;
  readonly bind: Binder | undefined;
  readonly probe: () => Promise<ProbeResult>;
  /** Makes later connections use mysql2's slower row parser, which accepts any column name. */
  readonly avoidEval: () => void;
}

export class MysqlConnection implements ServerConnection {
  broken = false;
  inTransaction = false;
  refusedWrite = false;
  readonly #client: mysql.Connection;
  readonly #statements: MysqlStatements;
  readonly #settings: DriverSettings;
  readonly #avoidEval: () => void;
  readonly #watch: SilenceWatch;
  readonly #collations = new CollationRetry({
    send: (sql, values) => this.#execute(sql, values, false),
    describe: (sql) => this.describe(sql),
  });
  #warnings = 0;

  constructor(client: mysql.Connection, { settings, bind, probe, avoidEval }: MysqlShared) {
    this.#avoidEval = avoidEval;
    this.#client = client;
    this.#statements = new MysqlStatements(client, bind);
    this.#settings = settings;
    this.#watch = new SilenceWatch(() => this.#socket, probe, timeoutMs(settings));
    const markBroken = () => void (this.broken = true);
    client.on('error', markBroken).on('end', markBroken);
  }

  get waiting(): boolean {
    return this.#watch.waiting;
  }

  async open(): Promise<this> {
    try {
      checkHasSocket(this.#client);
      let rows: unknown[][] = [];
      for (const sql of setupStatements(this.#settings)) ({ rows } = await this.run(sql, [], false));
      this.#watch.session = readSetup(rows[0]!, this.#client.threadId);
    } catch (error) {
      this.#client.destroy();
      throw error;
    }
    return this;
  }

  run(sql: string, values: readonly unknown[], reuse: boolean): Promise<DriverResult> {
    return (
      this.#collations.runIfKnown(sql, values) ??
      this.#execute(sql, values, reuse && this.#settings.preparedStatements).catch((error) => {
        if (isIllegalMix(error)) return this.#collations.retry(error, sql, values);
        throw error;
      })
    );
  }

  async stream(sql: string, values: readonly unknown[], onRows: OnRows): Promise<void> {
    const listen = inBatches(this.#client, onRows, () => {
      if (this.inTransaction) return false;
      this.#socket.destroy();
      return (this.broken = true);
    });
    const sent = this.#send(sql, (done) => this.#statements.execute(sql, values, false, done, listen));
    onRows(
      await sent.catch((error) => {
        if (isIllegalMix(error)) return this.run(sql, values, false);
        throw error;
      }),
    );
  }

  ping(): Promise<unknown> {
    return this.run('DO 0', [], false);
  }

  forgetStatements(): void {
    this.#collations.forget();
  }

  /** The server warns when the transaction wrote to a table, such as a MyISAM one, that cannot roll back. */
  async rollback(): Promise<'partial' | void> {
    await this.run('ROLLBACK', [], false);
    if (this.#warnings > 0) return 'partial';
  }

  async describe(sql: string): Promise<DriverResult['columns']> {
    return (await this.#send(sql, (done) => this.#statements.describe(sql, done))).columns;
  }

  /** A demoted server keeps its clients. This regular check also takes those that only read to its successor. */
  async schemaVersion(): Promise<unknown> {
    const { rows } = await this.run(`${SCHEMA_VERSION} UNION ALL SELECT ${IS_PRIMARY}, NULL`, [], false);
    const demoted = Number(rows.pop()![0]) === 0 && this.#watch.session!.isPrimary;
    if (!demoted || this.inTransaction) return rows.join();
    this.broken = true;
    throw new Error('The server has become read-only');
  }

  async close(): Promise<void> {
    if (!this.broken) {
      this.broken = true;
      this.#socket.ref();
      await new Promise((resolve) => {
        setTimeout(resolve, timeoutMs(this.#settings)).unref();
        this.#client.end(resolve);
      });
    }
    this.#socket.destroySoon();
  }

  get #socket(): Socket {
    return socketOf(this.#client);
  }

  #execute(sql: string, values: readonly unknown[], keep: boolean): Promise<DriverResult> {
    return this.#send(sql, (done) => this.#statements.execute(sql, values, keep, done));
  }

  #send(sql: string, start: (done: Done) => void): Promise<DriverResult> {
    return new Promise((resolve, reject) => {
      this.#watch.start(sql);
      start((error, result, fields) => {
        this.#watch.stop();
        if (!error) return resolve(this.#read(result, fields));
        if (error.fatal || DISCONNECT_ERRORS.includes(error.errno ?? 0)) this.broken = true;
        if (READ_ONLY_ERRORS.includes(error.errno ?? 0)) this.refusedWrite = !this.#settings.readOnly;
        if (isRefusedColumnName(error)) this.#avoidEval();
        void this.#refreshTransactionState().then(() => reject(error));
      });
    });
  }

  /**
   * An error does not say whether it ended the transaction, as a deadlock does. The status of an empty statement does.
   */
  async #refreshTransactionState(): Promise<void> {
    if (!this.inTransaction || this.broken) return;
    this.inTransaction = false;
    await this.ping().catch(() => (this.broken = true));
  }

  #read(result: unknown, fields: unknown[] | undefined): DriverResult {
    if (fields?.some(Array.isArray)) {
      // A procedure gives its result sets, then a status. The first set serves as its rows.
      const at = fields.findIndex(Array.isArray);
      this.#read((result as unknown[]).at(-1), undefined);
      return this.#read((result as unknown[])[at], fields[at] as unknown[]);
    }
    if (fields?.[0]) return toResultSet(result as unknown[][], fields as mysql.FieldPacket[]);
    const { affectedRows, insertId, serverStatus, warningStatus } = result as mysql.ResultSetHeader;
    this.inTransaction = (serverStatus & STATUS_IN_TRANSACTION) !== 0;
    // Once a procedure has turned autocommit off, every later read would see the rows of the first.
    if ((serverStatus & STATUS_AUTOCOMMIT) === 0) this.broken = true;
    this.#statements.backslashEscapes = (serverStatus & STATUS_NO_BACKSLASH_ESCAPES) === 0;
    this.#warnings = warningStatus;
    return { columns: [], rows: [], affectedRows, insertId: toInteger(String(insertId ?? 0)) };
  }
}
