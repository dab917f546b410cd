import type { MaybePromise } from '@unstale/core';
import type { DialectName, Schema } from '@unstale/sql';
import type { Row } from '../api/values.js';

/** Sends the engine's own SQL over one connection. */
export type NativeQuery = (sql: string, values?: readonly unknown[]) => Promise<Row[]>;

export interface DriverResult {
  /** Empty when the statement gives no result set. */
  readonly columns: readonly { readonly name: string; readonly type?: string | undefined }[];
  /** By position: integers as numbers (BigInt beyond 2^53), decimals and dates as text, binary data as Buffers. */
  readonly rows: unknown[][];
  readonly affectedRows?: number;
  readonly insertId?: number | bigint;
}

/** One session. It is given one call at a time, and must never send a statement twice. */
export interface DriverConnection {
  /** `reuse` says that the same text will come again, and is worth keeping prepared. */
  run(sql: string, values: readonly unknown[], reuse: boolean): MaybePromise<DriverResult>;
  close(): MaybePromise<void>;
  /** Set once the session is lost. It is then closed and replaced. */
  readonly broken?: boolean;
  /** Whether the engine has a transaction open, if the client can tell. */
  readonly inTransaction?: boolean;
  /** Set while the engine refuses statements until a rollback, as PostgreSQL does after an error. */
  readonly aborted?: boolean;
  /** For clients with calls of their own. Without them, the dialect's statements are run. */
  begin?(): MaybePromise<void>;
  commit?(): MaybePromise<void>;
  /** Gives `'partial'` if the engine could not undo everything. */
  rollback?(): MaybePromise<'partial' | void>;
  /** The columns that a query would give, without running it. */
  describe?(sql: string): MaybePromise<DriverResult['columns']>;
  /** Called after the schema changed. */
  forgetStatements?(): void;
  /** A cheap value that changes with the schema. Without it, others' DDL is noticed only when a statement fails. */
  schemaVersion?(): MaybePromise<unknown>;
  /** The same, or `undefined` if it cannot be had without waiting. It never throws. */
  schemaVersionNow?(): unknown;
}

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
  readonly dialect: DialectName;
  /** The database's name. Every process that uses the database must give the same, as writes invalidate by it. */
  readonly database: string;
  /** Tells apart whatever may see other rows: server, database and user. Never a password. */
  readonly identity: string;
  connect(): MaybePromise<DriverConnection>;
  /** The common code for one of the client's errors, if there is one. */
  classify?(error: unknown): DriverErrorCode | undefined;
  /** Needed for Oracle and SQL Server, whose catalogues Unstale cannot read by itself. */
  readSchema?(query: NativeQuery): Promise<Schema>;
  /** Overrides `poolSize`. */
  readonly maxConnections?: number;
  /** Seconds for which an answer of `schemaVersion` is trusted. Default: 1. */
  readonly schemaCheckInterval?: number;
}
