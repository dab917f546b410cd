import { LRUCache } from 'lru-cache';
import type mysql from 'mysql2';
import { columnsOf } from './mysql2-internals.js';

/** With the server's default limits, all its 151 connections together stay below its 16,382 statements. */
const MAX_STATEMENTS = 100;

export type Done = (error: mysql.QueryError | null, result?: unknown, fields?: unknown[]) => void;

interface Handle {
  execute(values: unknown[], done: Done): void;
  close(): void;
}

/** One connection's prepared statements. Keeping the handles here avoids mysql2's own look-up on every run. */
export class MysqlStatements {
  readonly #client: mysql.Connection;
  readonly #kept = new LRUCache<string, Handle>({
    max: MAX_STATEMENTS,
    dispose: (handle, sql) => this.#close(sql, handle),
  });

  constructor(client: mysql.Connection) {
    this.#client = client;
  }

  execute(sql: string, values: unknown[], keep: boolean, done: Done): void {
    this.#with(sql, keep, done, (handle, finish) => handle.execute(values, finish));
  }

  /** Calls `done` with the statement's columns and no rows, without running it. */
  describe(sql: string, done: Done): void {
    this.#with(sql, false, done, (handle, finish) => {
      let columns;
      try {
        columns = columnsOf(handle);
      } catch (error) {
        // Thrown inside mysql2's callback, it would be an uncaught exception.
        return finish(error as mysql.QueryError);
      }
      finish(null, [], columns);
    });
  }

  #with(sql: string, keep: boolean, done: Done, use: (handle: Handle, finish: Done) => void): void {
    const kept = this.#kept.get(sql);
    if (kept) return use(kept, done);
    this.#client.prepare(sql, (failure, statement) => {
      if (failure) return done(failure);
      const handle = statement as Handle;
      if (keep) this.#kept.set(sql, handle);
      use(handle, (error, result, fields) => {
        if (!keep && !error?.fatal) this.#close(sql, handle);
        done(error, result, fields);
      });
    });
  }

  /** Some versions of mysql2 remember what `prepare` gave, and must be told to forget it. */
  #close(sql: string, handle: Handle): void {
    if (!this.#client.unprepare(sql)) handle.close();
  }
}
