import { type Clock, messageOf, redact, tlsAdvice, toSeconds, UnstaleError } from '@unstale/core';
import { databaseTag } from '@unstale/invalidation';
import type { CompileOptions, DialectName } from '@unstale/sql';
import type { TracedStatement } from '@unstale/telemetry';
import type { ConnectionOptions } from '../api/options.js';
import { digest } from '../digest.js';
import type { Driver } from '../drivers/driver.js';
import { openDriver } from '../drivers/open-driver.js';
import type { ServerDriver } from '../drivers/server-connection.js';
import { type EngineTraits, TRAITS } from '../engine-traits.js';
import { DatabaseError, hasCode, sentence } from '../errors.js';
import { hasSchemaReader } from '../schema/index.js';
import { SchemaTracker } from '../schema-tracking/schema-tracker.js';
import { Connection } from './connection.js';
import { Pool } from './pool.js';

const DEFAULT_POOL_SIZE = 10;
const DEFAULT_TIMEOUT = 10;

/** One database: its driver, its connections and its schema. */
export class DataSource {
  readonly driver: Driver;
  readonly hasBuiltInDriver: boolean;
  readonly dialect: DialectName;
  readonly traits: EngineTraits;
  readonly pool: Pool;
  readonly poolSize: number;
  readonly schemaTracker: SchemaTracker;
  /** What decides how a statement compiles, besides the schema and the mapping. It is part of the statement's key. */
  readonly compileOptions: Pick<CompileOptions, 'dialect' | 'collation' | 'database'>;
  readonly readOnly: boolean;
  readonly timeout: number;
  /** Part of a cached result's key. `onConnect` is in it, as it may choose a role or a search path. */
  readonly identity: string;
  /**
   * The tag of the whole database, and the prefix of its table tags. It leaves out the server and the user, so that a
   * write invalidates rows that were read through another address or account.
   */
  readonly tag: string;
  /** Whether its schema tells enough to track rows. A driver's own reader may leave out what that relies on. */
  readonly knowsKeys: boolean;
  /** How spans name this database. */
  readonly target: Pick<TracedStatement, 'dialect' | 'namespace' | 'server'>;
  readonly #onConnect: readonly string[];

  constructor(
    readonly name: string,
    options: ConnectionOptions,
    where: string,
    readonly clock: Clock,
  ) {
    const { readOnly = false, preparedStatements = true, driverOptions = {} } = options;
    const timeout = toSeconds(options.timeout ?? DEFAULT_TIMEOUT);
    this.driver =
      options.driver ?? openDriver(options.url!, { readOnly, timeout, preparedStatements, driverOptions }, where);
    this.hasBuiltInDriver = !options.driver;
    this.dialect = this.driver.dialect;
    this.traits = TRAITS[this.dialect];
    this.poolSize = this.driver.maxConnections ?? options.poolSize ?? DEFAULT_POOL_SIZE;
    this.pool = new Pool({ connect: () => this.#connect(), size: this.poolSize, timeout, clock });
    this.schemaTracker = new SchemaTracker(this.driver, clock);
    // A SQLite database has no name but its file's path.
    const database = this.traits.inProcess ? undefined : this.driver.database;
    this.compileOptions = { dialect: this.dialect, collation: options.collation ?? 'mysql', database };
    this.readOnly = readOnly;
    this.timeout = timeout;
    this.#onConnect = [...(options.onConnect ?? [])];
    this.identity = digest(JSON.stringify([this.dialect, this.driver.identity, this.#onConnect]));
    this.tag = databaseTag(this.dialect, this.driver.database);
    this.knowsKeys = this.driver.readSchema === undefined && hasSchemaReader(this.dialect);
    this.target = {
      dialect: this.dialect,
      namespace: options.url?.endsWith(':memory:') ? ':memory:' : redact(this.driver.database),
      server: options.driver ? undefined : (this.driver as Partial<ServerDriver>).server,
    };
  }

  checkWritable(): void {
    if (!this.readOnly) return;
    throw new UnstaleError('READ_ONLY', `Connection "${this.name}" is read-only. Write through one that is not.`);
  }

  async #connect(): Promise<Connection> {
    let connection;
    try {
      connection = new Connection(this.driver, await this.driver.connect());
      for (const sql of this.#onConnect) await connection.raw.run(sql, [], false);
      if (connection.broken || connection.raw.inTransaction) throw new Error('The session is not in autocommit mode');
      return connection;
    } catch (cause) {
      await connection?.call((raw) => raw.close()).catch(() => {});
      if (hasCode(cause, 'CLIENT_INCOMPATIBLE', 'SERVER_UNSUPPORTED')) throw cause;
      const target = `${this.dialect} database "${redact(this.driver.database)}"`;
      const advice = connection
        ? 'Check the "onConnect" statements.'
        : (tlsAdvice(cause) ?? 'Check the "url", and that it can be reached.');
      const message = `Could not open the ${target}: ${sentence(messageOf(cause))} ${advice}`;
      throw new DatabaseError('CONNECTION_FAILED', message, cause);
    }
  }
}
