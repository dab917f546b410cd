import type { Socket } from 'node:net';
import type mysql from 'mysql2';
import type { DriverConnection, DriverResult } from '../driver.js';
import { type DriverSettings, toInteger } from '../settings.js';
import { SCHEMA_VERSION } from './schema-version.js';
import { type Binder, toResultSet } from './values.js';

/** MariaDB's default. Other modes change what quotes, backslashes and `||` mean. */
const SQL_MODE = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION';
const STATUS_IN_TRANSACTION = 1;
/** Shutdown, a kill, an idle timeout, or a packet that was too large: the server hangs up after these. */
const PARTING_ERRORS = [1053, 1153, 1927, 4031];

export class MysqlConnection implements DriverConnection {
  broken = false;
  inTransaction = false;
  readonly #client: mysql.Connection;
  readonly #bind: Binder;
  readonly #settings: DriverSettings;
  readonly #avoidEval: () => void;
  #warnings = 0;

  constructor(client: mysql.Connection, bind: Binder, settings: DriverSettings, avoidEval: () => void) {
    this.#avoidEval = avoidEval;
    this.#client = client;
    this.#bind = bind;
    this.#settings = settings;
    const lose = () => void (this.broken = true);
    client.on('error', lose).on('end', lose);
  }

  async open(): Promise<this> {
    const wait = Math.min(Math.ceil(this.#settings.timeout), 31_536_000);
    const session =
      `SET NAMES utf8mb4 COLLATE utf8mb4_general_ci, time_zone = '+00:00', sql_mode = '${SQL_MODE}', autocommit = 1, ` +
      `innodb_lock_wait_timeout = ${wait}, lock_wait_timeout = ${wait}`;
    try {
      await this.run(session, [], false);
      if (this.#settings.readOnly) await this.run('SET SESSION TRANSACTION READ ONLY', [], false);
    } catch (error) {
      this.#client.destroy();
      throw error;
    }
    return this;
  }

  /** Only a connection that is waiting for an answer keeps the process alive. */
  run(sql: string, values: readonly unknown[], reuse: boolean): Promise<DriverResult> {
    const keep = reuse && this.#settings.preparedStatements;
    const prepare = keep || values.length > 0;
    return new Promise((resolve, reject) => {
      const done = (error: mysql.QueryError | null, result: unknown, fields?: unknown[]) => {
        this.#socket.unref();
        if (error && (error.fatal || PARTING_ERRORS.includes(error.errno ?? 0))) this.broken = true;
        // The fast row parser of mysql2 hangs up on a column named __proto__. Its other one serves the retry.
        if (error?.fatal && error.message.includes('private property')) this.#avoidEval();
        if (prepare && !keep && !this.broken) this.#client.unprepare(sql);
        if (error) void this.#recover().then(() => reject(error));
        else resolve(this.#read(result, fields));
      };
      if (prepare) this.#client.execute(sql, values.map(this.#bind) as string[], done);
      else this.#client.query(sql, done);
      this.#socket.ref();
    });
  }

  /** The server warns when the transaction wrote to a table, such as a MyISAM one, that cannot roll back. */
  async rollback(): Promise<'partial' | void> {
    await this.run('ROLLBACK', [], false);
    if (this.#warnings > 0) return 'partial';
  }

  describe(sql: string): Promise<DriverResult['columns']> {
    // Another text than the one that `run` keeps prepared, so that closing this statement leaves that one alone.
    const text = `${sql}\n`;
    return new Promise((resolve, reject) => {
      this.#client.prepare(text, (error, statement) => {
        this.#socket.unref();
        if (error) return reject(error);
        if (!this.#client.unprepare(text)) statement.close();
        resolve(toResultSet([], (statement as { columns?: mysql.FieldPacket[] }).columns ?? []).columns);
      });
      this.#socket.ref();
    });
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
    return (this.#client as unknown as { stream: Socket }).stream;
  }

  /** An error does not say whether it ended the transaction, as a deadlock does; the next success will. */
  async #recover(): Promise<void> {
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
    this.#warnings = warningStatus;
    return { columns: [], rows: [], affectedRows, insertId: toInteger(String(insertId ?? 0)) };
  }
}
