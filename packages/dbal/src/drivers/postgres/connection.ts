import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { LRUCache } from 'lru-cache';
import type pg from 'pg';
import type { DriverConnection, DriverResult } from '../driver.js';
import type { DriverSettings } from '../settings.js';
import { PgInternals } from './pg-internals.js';
import { SCHEMA_VERSION } from './schema-version.js';
import { typeName } from './values.js';

const MAX_STATEMENTS = 200;

/** The settings that row values depend on. PgBouncer tracks these for each client, so they are safe behind it. */
const SESSION_SETTINGS = "SET TIME ZONE 'UTC'; SET DateStyle = 'ISO, YMD'; SET standard_conforming_strings = on";

export class PostgresConnection implements DriverConnection {
  broken = false;
  inTransaction = false;
  aborted = false;
  readonly #client: pg.Client;
  readonly #internals: PgInternals;
  readonly #settings: DriverSettings;
  /** Names of prepared statements, by SQL. pg never deallocates one, so the least recently used are closed here. */
  readonly #names = new LRUCache<string, string>({
    max: MAX_STATEMENTS,
    dispose: (name) => this.#internals.closeStatement(name),
  });
  #pendingRejection: (() => void) | undefined;

  constructor(client: pg.Client, settings: DriverSettings) {
    this.#client = client;
    this.#settings = settings;
    const markBroken = () => {
      this.broken = true;
      this.#rejectPending();
    };
    client.on('error', markBroken).on('end', markBroken);
    this.#internals = new PgInternals(client, (status) => {
      this.inTransaction = status !== 'I';
      this.aborted = status === 'E';
      this.#rejectPending();
    });
  }

  async open(): Promise<this> {
    const { preparedStatements, readOnly, timeout } = this.#settings;
    const statements = [SESSION_SETTINGS];
    // Behind a pooler, any other setting would stay on for whichever client gets the session next.
    if (preparedStatements) {
      statements.push("SET IntervalStyle = 'postgres'", "SET bytea_output = 'hex'");
      statements.push(`SET lock_timeout = ${Math.min(Math.ceil(timeout * 1000), 2 ** 31 - 1)}`);
      if (readOnly) statements.push('SET default_transaction_read_only = on');
    }
    try {
      await this.#client.connect();
      this.#internals.checkReportsStatus();
      // pg reports a lost connection only when the socket closes, a few turns of the event loop later.
      this.#socket.once('end', () => (this.broken = true));
      await this.#send(statements.join('; '), [], false);
    } catch (error) {
      this.#socket.destroy();
      throw error;
    }
    return this;
  }

  run(sql: string, values: readonly unknown[], reuse: boolean): Promise<DriverResult> {
    const { preparedStatements, readOnly } = this.#settings;
    if (readOnly && !preparedStatements && !this.inTransaction) return this.#sendReadOnly(sql, values);
    return this.#send(sql, values, reuse && preparedStatements);
  }

  async begin(): Promise<void> {
    await this.#send(this.#settings.readOnly ? 'BEGIN READ ONLY' : 'BEGIN', [], false);
  }

  async schemaVersion(): Promise<unknown> {
    return (await this.run(SCHEMA_VERSION, [], true)).rows[0]![0];
  }

  forgetStatements(): void {
    this.#names.clear();
  }

  async close(): Promise<void> {
    if (this.broken) return void this.#socket.destroy();
    this.broken = true;
    this.#socket.ref();
    const timer = setTimeout(() => this.#socket.destroy(), this.#settings.timeout * 1000);
    await this.#client.end().finally(() => clearTimeout(timer));
  }

  get #socket(): Socket {
    return this.#internals.socket;
  }

  /** Only a connection that is waiting for an answer keeps the process alive. */
  #send(text: string, values: readonly unknown[], reuse: boolean): Promise<DriverResult> {
    return new Promise((resolve, reject) => {
      const name = reuse ? this.#nameOf(text) : undefined;
      this.#socket.ref();
      this.#client.query({ name, text, values: values as unknown[], rowMode: 'array' }, (error, results) => {
        if (!error) {
          this.#socket.unref();
          return resolve(toResult(Array.isArray(results) ? (results.at(-1) as typeof results) : results));
        }
        this.#pendingRejection = () => reject(error);
        // After an error from the server, wait for its ReadyForQuery, which tells whether the transaction survived.
        if ('severity' in error && !this.broken) return;
        this.broken = true;
        this.#rejectPending();
      });
    });
  }

  async #sendReadOnly(sql: string, values: readonly unknown[]): Promise<DriverResult> {
    await this.begin();
    try {
      return await this.#send(sql, values, false);
    } finally {
      if (!this.broken) await this.#send('ROLLBACK', [], false);
    }
  }

  #rejectPending(): void {
    if (!this.#pendingRejection) return;
    this.#socket.unref();
    this.#pendingRejection();
    this.#pendingRejection = undefined;
  }

  #nameOf(sql: string): string {
    let name = this.#names.get(sql);
    if (name === undefined) this.#names.set(sql, (name = `unstale_${randomBytes(8).toString('hex')}`));
    return name;
  }
}

function toResult({ fields, rows, rowCount, command }: pg.QueryArrayResult): DriverResult {
  const columns = fields.map(({ name, dataTypeID }) => ({ name, type: typeName(dataTypeID) }));
  return { columns, rows, affectedRows: command === 'SELECT' ? 0 : (rowCount ?? 0) };
}
