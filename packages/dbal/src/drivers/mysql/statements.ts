import type { EventEmitter } from 'node:events';
import { LRUCache } from 'lru-cache';
import type mysql from 'mysql2';
import { withLiterals } from './literals.js';
import { columnsOf } from './mysql2-internals.js';
import type { Binder } from './values.js';

/** With the server's default limits, all its 151 connections together stay below its 16,382 statements. */
const MAX_STATEMENTS = 100;
/** The server's clients together have reached `max_prepared_stmt_count`. */
const TOO_MANY_STATEMENTS = 1461;

export type Done = (error: mysql.QueryError | null, result?: unknown, fields?: unknown[]) => void;

/** Takes a command's rows from its events, in place of a callback that gets them all. */
type Listen = (command: EventEmitter, done: Done) => void;

interface Handle {
  execute(values: unknown[], done?: Done): EventEmitter;
  close(): void;
}

/** One connection's prepared statements. Keeping the handles here avoids mysql2's own look-up on every run. */
export class MysqlStatements {
  /** Whether the session's SQL mode lets a backslash escape a quote. */
  backslashEscapes = true;
  readonly #client: mysql.Connection;
  readonly #bind: Binder | undefined;
  readonly #kept = new LRUCache<string, Handle>({
    max: MAX_STATEMENTS,
    dispose: (handle, sql) => this.#close(sql, handle),
  });

  constructor(client: mysql.Connection, bind: Binder | undefined) {
    this.#client = client;
    this.#bind = bind;
  }

  /** Sends the statement as text if there is no reason to prepare it, or no way. */
  execute(sql: string, values: readonly unknown[], keep: boolean, done: Done, listen?: Listen): void {
    const bind = this.#bind;
    if (!bind || (values.length === 0 && !keep)) return this.#sendText(sql, values, done, listen);
    this.#prepare(sql, (failure, handle) => {
      if (failure)
        return failure.errno === TOO_MANY_STATEMENTS ? this.#sendText(sql, values, done, listen) : done(failure);
      if (keep && !this.#kept.has(sql)) this.#kept.set(sql, handle);
      const bound = values.map(bind);
      const finish: Done = (error, result, fields) => {
        if (!keep && !error?.fatal && !this.#kept.has(sql)) this.#close(sql, handle);
        done(error, result, fields);
      };
      if (listen) listen(handle.execute(bound), finish);
      else handle.execute(bound, finish);
    });
  }

  /** Calls `done` with the statement's columns and no rows, without running it. */
  describe(sql: string, done: Done): void {
    this.#prepare(sql, (failure, handle) => {
      if (failure) return done(failure);
      let columns, error;
      try {
        columns = columnsOf(handle);
      } catch (thrown) {
        // Thrown inside mysql2's callback, it would be an uncaught exception.
        error = thrown as mysql.QueryError;
      }
      if (!this.#kept.has(sql)) this.#close(sql, handle);
      done(error ?? null, [], columns);
    });
  }

  #prepare(sql: string, use: (failure: mysql.QueryError | null, handle: Handle) => void): void {
    const kept = this.#kept.get(sql);
    if (kept) return use(null, kept);
    this.#client.prepare(sql, (failure, statement) => {
      if (failure?.errno !== TOO_MANY_STATEMENTS || this.#kept.size === 0) return use(failure, statement);
      // Giving up our own makes room, for other programs too.
      this.#kept.clear();
      this.#prepare(sql, use);
    });
  }

  #sendText(sql: string, values: readonly unknown[], done: Done, listen?: Listen): void {
    try {
      if (values.length > 0) sql = withLiterals(sql, values, this.backslashEscapes);
    } catch (error) {
      return done(error as mysql.QueryError);
    }
    if (listen) listen(this.#client.query(sql), done);
    else this.#client.query(sql, done);
  }

  /** Some versions of mysql2 remember what `prepare` gave, and must be told to forget it. */
  #close(sql: string, handle: Handle): void {
    if (!this.#client.unprepare(sql)) handle.close();
  }
}
