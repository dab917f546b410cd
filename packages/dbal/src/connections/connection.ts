import type { MaybePromise } from '@unstale/core';
import type { Driver, DriverConnection, DriverResult, NativeQuery } from '../drivers/driver.js';
import { isServerConnection, type ServerConnection } from '../drivers/server-connection.js';
import { toDatabaseError } from '../errors.js';
import { toObjects } from '../rows/objects.js';
import { nativeValues } from '../statements/native-values.js';

/** A driver's connection, with its failures as our errors. */
export class Connection {
  /** `raw`, if a built-in driver opened it to a server. */
  readonly server: ServerConnection | undefined;
  /** For such a connection, the wall time at which it last became idle. Monotonic time may stop while a host sleeps. */
  idleSince = Infinity;
  /** How many of its statements have changed rows. */
  writes = 0;
  #preparedFor: unknown;
  #discarded = false;

  constructor(
    readonly driver: Driver,
    readonly raw: DriverConnection,
  ) {
    this.server = isServerConnection(raw) ? raw : undefined;
  }

  get broken(): boolean {
    return this.#discarded || this.raw.broken === true;
  }

  /** For a connection whose state is not known. The pool closes it on its return. */
  discard(): void {
    this.#discarded = true;
  }

  run(sql: string, values: readonly unknown[] = [], reuse = false): MaybePromise<DriverResult> {
    try {
      const result = this.raw.run(sql, values, reuse);
      return 'then' in result ? Promise.resolve(result).then(this.#count, this.#fail) : this.#count(result);
    } catch (error) {
      return this.#fail(error);
    }
  }

  readonly query: NativeQuery = async (sql, values = []) => {
    const { columns, rows } = await this.run(sql, nativeValues(this.driver.dialect, values));
    return toObjects(columns, rows);
  };

  async call<Result>(work: (raw: DriverConnection) => MaybePromise<Result>): Promise<Result> {
    try {
      return await work(this.raw);
    } catch (error) {
      return this.#fail(error);
    }
  }

  /** Drops the statements that were prepared under another schema. */
  prepareFor(schema: unknown): void {
    if (schema === this.#preparedFor) return;
    this.#preparedFor = schema;
    this.raw.forgetStatements?.();
  }

  readonly #count = (result: DriverResult): DriverResult => {
    if (result.affectedRows) this.writes++;
    return result;
  };

  readonly #fail = (cause: unknown): never => {
    const error = toDatabaseError(this.driver, cause, this.broken);
    if (error.code === 'CONNECTION_LOST') this.discard();
    if (error.code === 'SCHEMA_CHANGED') this.raw.forgetStatements?.();
    throw error;
  };
}
