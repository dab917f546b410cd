import type { Socket } from 'node:net';
import type mysql from 'mysql2';
import type { DriverConnection, DriverResult } from '../driver.js';
import { type DriverSettings, toInteger } from '../settings.js';
import { checkHasSocket, isRefusedColumnName, socketOf } from './mysql2-internals.js';
import { SCHEMA_VERSION } from './schema-version.js';
import { type Done, MysqlStatements } from './statements.js';
import { type Binder, toResultSet } from './values.js';

/** MariaDB's default. Other modes change what quotes, backslashes and `||` mean. */
const SQL_MODE = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION';
const STATUS_IN_TRANSACTION = 1;
const STATUS_AUTOCOMMIT = 2;
/** Shutdown, a packet that was too large, a kill or an idle timeout: the server disconnects after these. */
const DISCONNECT_ERRORS = [1053, 1153, 1927, 4031];

export class MysqlConnection implements DriverConnection {
  broken = false;
  inTransaction = false;
  readonly #client: mysql.Connection;
  readonly #statements: MysqlStatements;
  readonly #bind: Binder;
  readonly #settings: DriverSettings;
  readonly #avoidEval: () => void;
  #warnings = 0;

  constructor(client: mysql.Connection, bind: Binder, settings: DriverSettings, avoidEval: () => void) {
    this.#avoidEval = avoidEval;
    this.#client = client;
    this.#statements = new MysqlStatements(client);
    this.#bind = bind;
    this.#settings = settings;
    const markBroken = () => void (this.broken = true);
    client.on('error', markBroken).on('end', markBroken);
  }

  async open(): Promise<this> {
    const wait = Math.min(Math.ceil(this.#settings.timeout), 31_536_000);
    const session =
      `SET NAMES utf8mb4 COLLATE utf8mb4_general_ci, time_zone = '+00:00', sql_mode = '${SQL_MODE}', autocommit = 1, ` +
      `innodb_lock_wait_timeout = ${wait}, lock_wait_timeout = ${wait}`;
    try {
      checkHasSocket(this.#client);
      await this.run(session, [], false);
      if (this.#settings.readOnly) await this.run('SET SESSION TRANSACTION READ ONLY', [], false);
    } catch (error) {
      this.#client.destroy();
      throw error;
    }
    return this;
  }

  run(sql: string, values: readonly unknown[], reuse: boolean): Promise<DriverResult> {
    const keep = reuse && this.#settings.preparedStatements;
    return this.#send((done) => {
      if (keep || values.length > 0) this.#statements.execute(sql, values.map(this.#bind), keep, done);
      else this.#client.query(sql, done);
    });
  }

  /** The server warns when the transaction wrote to a table, such as a MyISAM one, that cannot roll back. */
  async rollback(): Promise<'partial' | void> {
    await this.run('ROLLBACK', [], false);
    if (this.#warnings > 0) return 'partial';
  }

  async describe(sql: string): Promise<DriverResult['columns']> {
    return (await this.#send((done) => this.#statements.describe(sql, done))).columns;
  }

  async schemaVersion(): Promise<unknown> {
    return (await this.run(SCHEMA_VERSION, [], false)).rows.join();
  }

  async close(): Promise<void> {
    if (!this.broken) {
      this.broken = true;
      this.#socket.ref();
      await new Promise((resolve) => {
        setTimeout(resolve, this.#settings.timeout * 1000).unref();
        this.#client.end(resolve);
      });
    }
    this.#socket.destroySoon();
  }

  get #socket(): Socket {
    return socketOf(this.#client);
  }

  /** Only a connection that is waiting for an answer keeps the process alive. */
  #send(start: (done: Done) => void): Promise<DriverResult> {
    return new Promise((resolve, reject) => {
      this.#socket.ref();
      start((error, result, fields) => {
        this.#socket.unref();
        if (!error) return resolve(this.#read(result, fields));
        if (error.fatal || DISCONNECT_ERRORS.includes(error.errno ?? 0)) this.broken = true;
        // Later connections, the retry's included, use mysql2's slower row parser, which accepts any column name.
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
    await this.run('DO 0', [], false).catch(() => (this.broken = true));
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
    this.#warnings = warningStatus;
    return { columns: [], rows: [], affectedRows, insertId: toInteger(String(insertId ?? 0)) };
  }
}
