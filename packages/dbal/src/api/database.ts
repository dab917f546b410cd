import type { Cache, LoadOptions } from '@unstale/core';
import type { CompiledStatement, DialectName } from '@unstale/sql';
import type { DatabaseSchema } from '../schema/index.js';
import type { ScriptOptions, ScriptResult, ScriptSource } from '../script/index.js';
import type { DatabaseEvents, DatabaseStats } from './observation.js';
import type { PreparedStatement } from './prepared-statement.js';
import type { Parameters, Row, WriteResult } from './values.js';

export interface ResultCacheOptions extends LoadOptions {
  /** Keeps the rows in this cache, which was given to `addResultCache`, instead of the `resultCache`. */
  in?: Cache<unknown>;
}

export interface QueryOptions {
  /** Keeps the rows until a write through Unstale reaches a table that they came from, or their lifetime ends. */
  cache?: boolean | ResultCacheOptions;
}

export interface NativeOptions extends QueryOptions {
  /** The tables that the statement reads. Naming them without `writes` declares that it writes nothing. */
  reads?: readonly string[];
  /** The tables that it writes. If neither list is given, every cached result of the database is invalidated. */
  writes?: readonly string[];
  /** Default: the connection of the named tables. */
  connection?: string;
}

export interface StatementDescription {
  readonly kind: CompiledStatement['kind'];
  /** The result's names in order, with `*` expanded. */
  readonly columns: string[];
  /** False for a write, a locking read, and a call of a function that Unstale does not know. */
  readonly readOnly: boolean;
  /** Whether `cache: true` would keep its rows. */
  readonly cacheable: boolean;
  readonly reads: readonly string[];
  readonly writes: readonly string[] | 'all';
}

export interface Translation extends Omit<StatementDescription, 'columns'> {
  readonly connection: string;
  readonly dialect: DialectName;
  /** The engine's own text. A write that takes several commands shows them all, and is for reading only. */
  readonly sql: string;
  /** As the driver takes them. */
  readonly values: unknown[];
}

/** What a database and a transaction have in common. SQL is MySQL's, whatever the engine. Failures reject. */
export interface Queryable {
  query<Result = Row>(sql: string, params?: Parameters, options?: QueryOptions): Promise<Result[]>;
  execute(sql: string, params?: Parameters): Promise<WriteResult>;
  /** `options` apply to every execution. */
  prepare<Result = Row>(sql: string, options?: QueryOptions): PreparedStatement<Result>;
  /** Inserts all the rows or none. A column that a row leaves out gets its default. */
  insert(table: string, rows: object | readonly object[]): Promise<WriteResult>;
  /** `where` is columns and values (`null` means IS NULL, an array IN), or a condition in SQL with its `params`. */
  update(table: string, values: object, where: object | string, params?: Parameters): Promise<WriteResult>;
  delete(table: string, where: object | string, params?: Parameters): Promise<WriteResult>;
  /** Sends the engine's own SQL, with its own placeholders, untouched. */
  native<Result = Row>(sql: string, params?: readonly unknown[], options?: NativeOptions): Promise<Result[]>;
  /** Runs a dump or a migration. */
  executeScript(source: ScriptSource, options?: ScriptOptions & { connection?: string }): Promise<ScriptResult>;
  /** Commits when `work` resolves, and rolls back when it rejects. Within a transaction, it is a savepoint. */
  transaction<Result>(work: (tx: Transaction) => Result | PromiseLike<Result>): Promise<Result>;
  /** For writes that bypassed Unstale. Within a transaction, it takes effect after the commit. */
  invalidateTables(names: readonly string[]): Promise<void>;
  /** The tables and views as they are now, under the names that queries use. */
  schema(): Promise<DatabaseSchema>;
  /** Says what a statement would do, without running it. */
  describe(sql: string): Promise<StatementDescription>;
  /** Gives what would be sent to the engine, without sending it. */
  translate(sql: string, params?: Parameters): Promise<Translation>;
  stats(): DatabaseStats;
}

/** Usable until its callback ends. Its reads bypass the result cache, and its invalidations follow the commit. */
export type Transaction = Queryable;

export interface Database extends Queryable {
  /** The engine behind `url`. */
  readonly dialect: DialectName;
  /** From now on, writes invalidate this cache too, so that queries may keep their rows `in` it. */
  addResultCache(cache: Cache<unknown>): void;
  /** Returns a function that removes the listener. */
  on<Name extends keyof DatabaseEvents>(name: Name, listener: (event: DatabaseEvents[Name]) => void): () => void;
  /** Lets running work finish, then closes the connections. The caches stay open. */
  close(): Promise<void>;
}
