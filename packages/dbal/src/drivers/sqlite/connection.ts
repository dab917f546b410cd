import { setImmediate as nextTurn } from 'node:timers/promises';
import { type MaybePromise, sleep, systemClock } from '@unstale/core';
import type Sqlite from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { OnRows } from '../../rows/batch.js';
import type { DriverConnection, DriverResult } from '../driver.js';
import { SqliteStatement } from './statement.js';
import { batchesOf } from './stream.js';

const MAX_STATEMENTS = 1000;
const SCHEMA_VERSION = 'PRAGMA schema_version';
const LONGEST_PAUSE_MS = 16;

export class SqliteConnection implements DriverConnection {
  readonly #database: Sqlite.Database;
  readonly #timeout: number;
  readonly #statements = new LRUCache<string, SqliteStatement>({
    max: MAX_STATEMENTS,
    maxSize: 2 ** 22,
    sizeCalculation: (_, sql) => sql.length,
  });
  #batches: Generator<DriverResult, void> | undefined;

  constructor(database: Sqlite.Database, timeout: number) {
    this.#database = database;
    this.#timeout = timeout;
  }

  get inTransaction(): boolean {
    return this.#database.inTransaction;
  }

  run(sql: string, values: readonly unknown[], reuse: boolean): MaybePromise<DriverResult> {
    try {
      return this.#prepare(sql, reuse).run(values);
    } catch (error) {
      if (isBusy(error)) return this.#whenFree(() => this.#prepare(sql, reuse).run(values));
      if (values.length > 0 || !holdsSeveralStatements(error)) throw error;
      this.#database.exec(sql);
      return { columns: [], rows: [] };
    }
  }

  /** Other work gets a turn of the event loop after each batch. */
  async stream(sql: string, values: readonly unknown[], onRows: OnRows): Promise<void> {
    const start = () => (this.#batches = batchesOf(this.#database.prepare(sql), values)).next();
    try {
      for (let batch = await this.#whenFree(start); batch.value && onRows(batch.value); batch = this.#batches!.next()) {
        await nextTurn();
        if (!this.#database.open) throw new Error('The database was closed');
      }
    } finally {
      this.#batches?.return();
    }
  }

  describe(sql: string): DriverResult['columns'] {
    return this.#database
      .prepare(sql)
      .columns()
      .map(({ name }) => ({ name }));
  }

  async schemaVersion(): Promise<unknown> {
    return (await this.run(SCHEMA_VERSION, [], true)).rows[0]![0];
  }

  schemaVersionNow(): unknown {
    try {
      return this.#prepare(SCHEMA_VERSION, true).run([]).rows[0]![0];
    } catch {
      return undefined;
    }
  }

  forgetStatements(): void {
    this.#statements.clear();
  }

  close(): void {
    // better-sqlite3 refuses to close during a query.
    this.#batches?.return();
    this.#database.close();
  }

  #prepare(sql: string, reuse: boolean): SqliteStatement {
    let statement = reuse ? this.#statements.get(sql) : undefined;
    if (!statement) {
      statement = new SqliteStatement(this.#database.prepare(sql));
      if (reuse) this.#statements.set(sql, statement);
    }
    return statement;
  }

  /**
   * SQLite's own wait would block the event loop, and with it a holder of the lock in this same process.
   * A statement that was refused as busy has done nothing, so trying again is no replay.
   */
  async #whenFree<Result>(attempt: () => Result): Promise<Result> {
    const deadline = systemClock.monotonic() + this.#timeout * 1000;
    for (let pause = 2; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
      try {
        return attempt();
      } catch (error) {
        if (!isBusy(error) || systemClock.monotonic() >= deadline) throw error;
      }
      await sleep(systemClock, pause * Math.random());
    }
  }
}

function isBusy(error: unknown): boolean {
  const { code } = error as { code?: unknown };
  return code === 'SQLITE_BUSY' || code === 'SQLITE_BUSY_RECOVERY';
}

function holdsSeveralStatements(error: unknown): boolean {
  return /more than one statement/.test((error as Error).message);
}
