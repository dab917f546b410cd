import type { Cache, LoadOptions } from '@unstale/core';
import type { Tracking } from '@unstale/invalidation';
import type { CompiledStatement, DialectName } from '@unstale/sql';
import type { DatabaseSchema } from '../schema/index.js';
import type { ScriptOptions, ScriptResult, ScriptSource } from '../script/index.js';
import type { DatabaseEvents, DatabaseStats } from './observation.js';
import type { PreparedStatement } from './prepared-statement.js';
import type { Parameters, Row, WriteResult } from './values.js';

/** How a query's rows are cached: the options of `getOrSet`, and which cache to use. */
export interface ResultCacheOptions extends LoadOptions {
  /** The cache for these rows. Register it with `addResultCache` first. Default: the database's `resultCache`. */
  in?: Cache<unknown>;
}

/** The options of `query` and of a prepared statement. */
export interface QueryOptions {
  /**
   * Caches the rows until a write through Unstale changes a table that they came from, or their lifetime ends. Ignored
   * inside a transaction, and for a statement that is not repeatable, such as one that calls `RAND()`. Default: false.
   */
  cache?: boolean | ResultCacheOptions;
}

/** The options of `native`. Unstale does not parse native SQL, so you name the tables that it uses. */
export interface NativeOptions extends QueryOptions {
  /**
   * The tables that the statement reads. Required with `cache`. Giving it without `writes` declares that the statement
   * writes nothing.
   */
  reads?: readonly string[];
  /**
   * The tables that the statement writes. If neither list is given, a statement that may write invalidates every cached
   * result of the database.
   */
  writes?: readonly string[];
  /** The name of the connection to use. Default: the connection of the named tables, or else the main one. */
  connection?: string;
}

/** What `describe` finds out about a statement without running it. */
export interface StatementDescription {
  /** The kind of statement, such as `select` or `insert`. */
  readonly kind: CompiledStatement['kind'];
  /** The names of the result's columns in order, with `*` expanded. */
  readonly columns: string[];
  /** False for a write, a locking read, and a call of a function that Unstale does not know. */
  readonly readOnly: boolean;
  /** Whether `cache: true` would keep its rows. */
  readonly cacheable: boolean;
  /** The tables that the result depends on. */
  readonly reads: readonly string[];
  /** The tables that the statement may change, or `all` if they cannot be determined. */
  readonly writes: readonly string[] | 'all';
  /** How finely it is tracked: for a query, each use of a table, and for a write, each change to one. */
  readonly tracking: readonly Tracking[];
}

/** What `translate` returns: a statement as the engine would receive it. */
export interface Translation extends Omit<StatementDescription, 'columns' | 'tracking'> {
  /** The name of the connection that would run the statement. */
  readonly connection: string;
  /** The engine behind that connection. */
  readonly dialect: DialectName;
  /**
   * The SQL in the engine's dialect. A write that needs several commands shows them all, and cannot be run as it is.
   */
  readonly sql: string;
  /** The parameter values, in the order and form that the driver takes. */
  readonly values: unknown[];
}

/**
 * The methods that a database and a transaction share. SQL is written in MySQL's dialect, whatever the engine.
 *
 * A failure rejects with an `UnstaleError`. Besides the codes listed on each method, any call that needs a connection
 * can reject with `CONNECTION_FAILED`, `CONNECTION_LOST`, `LOCK_TIMEOUT` or `DATABASE_CLOSED`.
 */
export interface Queryable {
  /**
   * Runs a statement and resolves to its rows, as objects. Rows are cached only if `options.cache` asks for it.
   *
   * @throws `SQL_SYNTAX`, `SQL_UNSUPPORTED`, `SQL_UNKNOWN_TABLE` or `SQL_UNKNOWN_COLUMN` if the statement is wrong.
   * @throws `INVALID_PARAMETER` if a parameter is missing, surplus or cannot be bound.
   * @throws `RESULT_CACHE_MISSING` if `cache` is set and the database has no `resultCache`.
   * @example
   * const pages = await db.query('SELECT * FROM pages WHERE pid = :pid', { pid: 3 }, { cache: true });
   */
  query<Result = Row>(sql: string, params?: Parameters, options?: QueryOptions): Promise<Result[]>;
  /**
   * Runs a query and yields its rows one by one, in bounded memory. The query starts when the loop does, and is not
   * cached. Rows that the loop is not ready for wait in a temporary file, so the loop may be slow, and may run other
   * statements. Leaving the loop stops the query. It fails like {@link Queryable.query}, perhaps after some rows.
   *
   * @throws `INVALID_ARGUMENT` if the statement is a write or DDL.
   * @throws `ITERATION_FAILED` if the temporary file cannot be written.
   * @example
   * for await (const { email } of db.iterate('SELECT email FROM users WHERE active = ?', [1])) await send(email);
   */
  iterate<Result = Row>(sql: string, params?: Parameters): AsyncIterableIterator<Result>;
  /**
   * Runs a write or DDL statement. The cached results that it affects are invalidated before it resolves, or, inside a
   * transaction, after the commit. A wrong statement or parameter rejects as in {@link Queryable.query}.
   *
   * @throws `UNIQUE_VIOLATION`, `FOREIGN_KEY_VIOLATION`, `NOT_NULL_VIOLATION`, `CHECK_VIOLATION` or `INVALID_DATA` if
   * the engine refuses the data, and `READ_ONLY` on a read-only connection.
   * @throws `CONNECTION_LOST` if the connection ended. The write may have taken effect, so check before repeating it.
   * @throws `COMMITTED_NOT_INVALIDATED` if the write took effect but the cache did not confirm the invalidation. Do not
   * repeat the write.
   * @example
   * const { affectedRows } = await db.execute('UPDATE pages SET title = ? WHERE uid = ?', ['Home', 1]);
   */
  execute(sql: string, params?: Parameters): Promise<WriteResult>;
  /**
   * Creates a statement that can be executed many times. The SQL is not checked until its first `execute`. `options`
   * are the defaults for every execution.
   */
  prepare<Result = Row>(sql: string, options?: QueryOptions): PreparedStatement<Result>;
  /**
   * Inserts one row or many, all or none. A column that a row leaves out, or sets to `undefined`, gets its default.
   * Rejects like {@link Queryable.execute}.
   */
  insert(table: string, rows: object | readonly object[]): Promise<WriteResult>;
  /**
   * Sets `values` in the rows that match `where`: an object of columns and values (`null` means IS NULL, an array means
   * IN), or an SQL condition with its `params`. Rejects like {@link Queryable.execute}.
   *
   * @throws `INVALID_ARGUMENT` if `values` or `where` is empty. To update every row, pass `'1 = 1'`.
   */
  update(table: string, values: object, where: object | string, params?: Parameters): Promise<WriteResult>;
  /**
   * Deletes the rows that match `where`, which is written as for {@link Queryable.update}. Rejects like {@link
   * Queryable.execute}.
   *
   * @throws `INVALID_ARGUMENT` if `where` is empty. To delete every row, pass `'1 = 1'`.
   */
  delete(table: string, where: object | string, params?: Parameters): Promise<WriteResult>;
  /**
   * Sends SQL in the engine's own dialect, with its own placeholders, without translating it. Name its tables in
   * `options`, or a write invalidates every cached result. Engine errors have the same codes as in {@link
   * Queryable.execute}.
   *
   * @throws `INVALID_ARGUMENT` if `cache` is set without `reads`.
   */
  native<Result = Row>(sql: string, params?: readonly unknown[], options?: NativeOptions): Promise<Result[]>;
  /**
   * Runs a script of many statements, such as a dump or a migration. The whole script is checked before any of it runs.
   * A statement that fails rejects like {@link Queryable.execute}, and the message gives its line.
   *
   * @throws `SCRIPT_INVALID` if the text cannot be read as a script.
   * @throws `SQL_UNSUPPORTED` if the engine cannot run a statement and `skipUnsupported` is not set.
   */
  executeScript(
    source: ScriptSource,
    options?: ScriptOptions & {
      /** The name of the connection that runs the script. Default: each statement goes to its tables' connection. */
      connection?: string;
    },
  ): Promise<ScriptResult>;
  /**
   * Runs `work` in a transaction and resolves to its result. Commits when `work` resolves, and rolls back when it
   * rejects. Inside `work`, use `tx` and not `db`. Called on a `tx`, it creates a savepoint.
   *
   * @throws `DEADLOCK` or `SCHEMA_CHANGED` if another session interfered. Run the whole transaction again.
   * @throws `TRANSACTION_ABORTED` if the engine ended the transaction after a failure that `work` caught.
   * @throws `COMMITTED_NOT_INVALIDATED` if it committed but the cache did not confirm the invalidation. Do not repeat
   * it.
   * @example
   * await db.transaction(async (tx) => {
   *   const { insertId } = await tx.insert('pages', { title: 'News' });
   *   await tx.insert('content', { pid: insertId, text: 'Hello' });
   * });
   */
  transaction<Result>(work: (tx: Transaction) => Result | PromiseLike<Result>): Promise<Result>;
  /**
   * Invalidates the cached results that depend on these tables. Call it after a write that bypassed Unstale. Inside a
   * transaction, it takes effect after the commit.
   *
   * @throws `INVALIDATION_UNCONFIRMED` if the cache did not confirm it. It is retried while this process runs.
   */
  invalidateTables(names: readonly string[]): Promise<void>;
  /** Reads the current tables and views, under the names that queries use. */
  schema(): Promise<DatabaseSchema>;
  /**
   * Reports a statement's columns and the tables that it reads and writes, without running it. A wrong statement
   * rejects as in {@link Queryable.query}.
   */
  describe(sql: string): Promise<StatementDescription>;
  /**
   * Returns the SQL and values that the engine would receive, without running the statement. A wrong statement or
   * parameter rejects as in {@link Queryable.query}.
   */
  translate(sql: string, params?: Parameters): Promise<Translation>;
  /** Returns this process's counts of compiled statements and cached results since the database was created. */
  stats(): DatabaseStats;
}

/**
 * The `tx` that a transaction's callback receives. Its reads bypass the result cache, and its writes invalidate after
 * the commit. Once the callback has ended, its statements reject with `TRANSACTION_FINISHED`.
 */
export type Transaction = Queryable;

/** A database and its connection pool, made by `createDatabase`. Create one and share it across the application. */
export interface Database extends Queryable {
  /** The engine of the main connection. */
  readonly dialect: DialectName;
  /**
   * Makes this database's writes invalidate `cache` too, so that a query may use it with `cache: { in: cache }`. Call
   * it at start-up in every process that writes.
   */
  addResultCache(cache: Cache<unknown>): void;
  /** Adds a listener for one of the {@link DatabaseEvents}, and returns a function that removes it. */
  on<Name extends keyof DatabaseEvents>(name: Name, listener: (event: DatabaseEvents[Name]) => void): () => void;
  /**
   * Waits up to `timeout` for running work, then closes the connections. Later calls reject with `DATABASE_CLOSED`. The
   * caches stay open.
   */
  close(): Promise<void>;
}
