import type { MaybePromise } from '@unstale/core';
import type { DialectName, Schema } from '@unstale/sql';
import type { Row } from '../api/values.js';

/** Sends the engine's own SQL over one connection. */
export type NativeQuery = (sql: string, values?: readonly unknown[]) => Promise<Row[]>;

/** What a driver returns for one statement. */
export interface DriverResult {
  /** The result's columns in order. Empty when the statement gives no result set. */
  readonly columns: readonly {
    /** The column's name or alias. */
    readonly name: string;
    /** MySQL's name for the type, such as `int` or `varchar`, if the driver knows it. */
    readonly type?: string | undefined;
  }[];
  /**
   * Each row's values in column order: integers as numbers (BigInt beyond 2^53), decimals and dates as strings, binary
   * data as Buffers.
   */
  readonly rows: unknown[][];
  /** The number of rows that a write affected. */
  readonly affectedRows?: number;
  /** The first id that the statement generated, if the client reports one. */
  readonly insertId?: number | bigint;
}

/** One connection to the database. It gets one call at a time, and must never resend a statement by itself. */
export interface DriverConnection {
  /** Runs SQL in the engine's dialect. If `reuse` is true, the same text will come again and may stay prepared. */
  run(sql: string, values: readonly unknown[], reuse: boolean): MaybePromise<DriverResult>;
  /**
   * Runs a query and hands its rows to `onRows` in small batches, until they end or it returns false. Without this,
   * `iterate` uses a cursor on PostgreSQL, and elsewhere reads all rows at once.
   */
  stream?(sql: string, values: readonly unknown[], onRows: (batch: DriverResult) => boolean): Promise<void>;
  /** Closes the connection. */
  close(): MaybePromise<void>;
  /** True once the connection is lost. The pool then closes and replaces it. */
  readonly broken?: boolean;
  /** Whether the engine has a transaction open, if the client can tell. */
  readonly inTransaction?: boolean;
  /** Set while the engine refuses statements until a rollback, as PostgreSQL does after an error. */
  readonly aborted?: boolean;
  /** Starts a transaction, for a client that has its own call for it. Default: the dialect's statement is run. */
  begin?(): MaybePromise<void>;
  /** Commits the transaction. Default: the dialect's statement is run. */
  commit?(): MaybePromise<void>;
  /**
   * Rolls back, and returns `'partial'` if the engine could not undo everything. Default: the dialect's statement is
   * run.
   */
  rollback?(): MaybePromise<'partial' | void>;
  /** The columns that a query would give, without running it. */
  describe?(sql: string): MaybePromise<DriverResult['columns']>;
  /** Drops the connection's prepared statements. Called after the schema changed. */
  forgetStatements?(): void;
  /**
   * Returns a value that is cheap to read and changes whenever the schema does. Without it, DDL by other clients is
   * noticed only when a statement fails.
   */
  schemaVersion?(): MaybePromise<unknown>;
  /** A synchronous `schemaVersion`. Returns `undefined` if it would have to wait, and must never throw. */
  schemaVersionNow?(): unknown;
}

/** The engine-independent error codes that a driver's `classify` can return. */
export type DriverErrorCode =
  | 'UNIQUE_VIOLATION'
  | 'FOREIGN_KEY_VIOLATION'
  | 'NOT_NULL_VIOLATION'
  | 'CHECK_VIOLATION'
  | 'INVALID_DATA'
  | 'DEADLOCK'
  | 'LOCK_TIMEOUT'
  | 'READ_ONLY'
  | 'SQL_SYNTAX'
  | 'SQL_UNKNOWN_TABLE'
  | 'SQL_UNKNOWN_COLUMN'
  | 'TABLE_EXISTS'
  | 'SCHEMA_CHANGED'
  | 'CONNECTION_LOST';

/** Opens connections to one database. Pooling, transactions, retries and caching are built on top of it. */
export interface Driver {
  /** The dialect into which statements are translated for this driver. */
  readonly dialect: DialectName;
  /** The database's name. Writes invalidate by this name, so every process must give the same one. */
  readonly database: string;
  /**
   * Identifies the server, database and user. Drivers share cached rows only if it is equal. Never include a password.
   */
  readonly identity: string;
  /** Opens a new connection in autocommit mode. A failure reaches the caller as `CONNECTION_FAILED`. */
  connect(): MaybePromise<DriverConnection>;
  /** Maps one of the client's errors to a common code. An error without one becomes `QUERY_FAILED`. */
  classify?(error: unknown): DriverErrorCode | undefined;
  /** Reads the tables and views. Required for Oracle and SQL Server, whose catalogues Unstale cannot read itself. */
  readSchema?(query: NativeQuery): Promise<Schema>;
  /** The maximum number of connections. It overrides the `poolSize` option. */
  readonly maxConnections?: number;
  /** Seconds for which a result of `schemaVersion` is reused before it is read again. Default: 1. */
  readonly schemaCheckInterval?: number;
}
