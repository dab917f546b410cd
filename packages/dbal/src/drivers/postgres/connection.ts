import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { checkParameterCount } from '@unstale/sql';
import { LRUCache } from 'lru-cache';
import type pg from 'pg';
import type { DriverResult } from '../driver.js';
import type { ProbeResult } from '../server-activity.js';
import type { ServerConnection } from '../server-connection.js';
import { type DriverSettings, timeoutMs } from '../settings.js';
import { SilenceWatch } from '../silence-watch.js';
import { PgInternals } from './pg-internals.js';
import { SCHEMA_VERSION } from './schema-version.js';
import { readSetup, setupSql } from './session-setup.js';
import { typeName } from './values.js';

const MAX_STATEMENTS = 200;
export const READ_ONLY_TRANSACTION = '25006';
/** Statements that can give rows. Some others, such as VACUUM, cannot run in a transaction. */
const DATA_STATEMENT = /^[\s(]*(--|\/\*|(select|with|values|table|insert|update|delete|merge)\b)/i;

export class PostgresConnection implements ServerConnection {
  broken = false;
  inTransaction = false;
  aborted = false;
  refusedWrite = false;
  readonly #client: pg.Client;
  readonly #internals: PgInternals;
  readonly #settings: DriverSettings;
  readonly #watch: SilenceWatch;
  /** Names of prepared statements, by SQL. pg never deallocates one, so the least recently used are closed here. */
  readonly #names = new LRUCache<string, string>({
    max: MAX_STATEMENTS,
    dispose: (name) => this.#internals.closeStatement(name),
  });
  #localSettings: readonly string[] = [];
  #pendingRejection: (() => void) | undefined;

  constructor(client: pg.Client, settings: DriverSettings, probe: () => Promise<ProbeResult>) {
    this.#client = client;
    this.#settings = settings;
    this.#watch = new SilenceWatch(() => this.#socket, probe, timeoutMs(settings));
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

  get waiting(): boolean {
    return this.#watch.waiting;
  }

  async open(): Promise<this> {
    try {
      await this.#client.connect();
      this.#internals.checkReportsStatus();
      // pg reports a lost connection only when the socket closes, a few turns of the event loop later.
      this.#socket.once('end', () => (this.broken = true));
      const { rows } = await this.#send(setupSql(this.#settings), [], false);
      const { session, localSettings } = readSetup(rows[0]!, this.#internals.announcedId);
      this.#watch.session = session;
      this.#localSettings = localSettings;
    } catch (error) {
      this.#socket.destroy();
      throw error;
    }
    return this;
  }

  run(sql: string, values: readonly unknown[], reuse: boolean): Promise<DriverResult> {
    checkParameterCount(values.length);
    const { preparedStatements, readOnly } = this.#settings;
    if (!preparedStatements && !this.inTransaction) {
      const needsSettings = this.#localSettings.length > 0 && DATA_STATEMENT.test(sql);
      if (readOnly || needsSettings) return this.#sendInTransaction(sql, values);
    }
    return this.#send(sql, values, reuse && preparedStatements);
  }

  async begin(): Promise<void> {
    const begin = this.#settings.readOnly ? 'BEGIN READ ONLY' : 'BEGIN';
    await this.#send([begin, ...this.#localSettings].join('; '), [], false);
  }

  ping(): Promise<unknown> {
    return this.#send('SELECT 1', [], false);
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
    const timer = setTimeout(() => this.#socket.destroy(), timeoutMs(this.#settings));
    await this.#client.end().finally(() => clearTimeout(timer));
  }

  get #socket(): Socket {
    return this.#internals.socket;
  }

  #send(text: string, values: readonly unknown[], reuse: boolean): Promise<DriverResult> {
    return new Promise((resolve, reject) => {
      const name = reuse ? this.#nameOf(text) : undefined;
      this.#watch.start(text);
      this.#client.query({ name, text, values: values as unknown[], rowMode: 'array' }, (error, results) => {
        if (!error) {
          this.#watch.stop();
          return resolve(toResult(Array.isArray(results) ? (results.at(-1) as typeof results) : results));
        }
        if ('code' in error && error.code === READ_ONLY_TRANSACTION) this.refusedWrite = !this.#settings.readOnly;
        this.#pendingRejection = () => reject(error);
        // After an error from the server, wait for its ReadyForQuery, which tells whether the transaction survived.
        if ('severity' in error && !this.broken) return;
        this.broken = true;
        this.#rejectPending();
      });
    });
  }

  /** Behind a pooler, only a transaction can carry settings. */
  async #sendInTransaction(sql: string, values: readonly unknown[]): Promise<DriverResult> {
    await this.begin();
    try {
      const result = await this.#send(sql, values, false);
      if (!this.#settings.readOnly) await this.#send('COMMIT', [], false);
      return result;
    } finally {
      if (this.inTransaction && !this.broken) await this.#send('ROLLBACK', [], false);
    }
  }

  #rejectPending(): void {
    if (!this.#pendingRejection) return;
    this.#watch.stop();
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
