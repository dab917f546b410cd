import type { DriverResult } from '@unstale/dbal';
import type { Row, RowId } from './rows.js';

/** Runs one statement in a transaction of its own. */
export type Run = (sql: string, values?: readonly unknown[], reuse?: boolean) => Promise<DriverResult>;

/** Replaces or deletes a row that holds the expected value. */
export interface Change {
  readonly id: RowId;
  /** The SHA-256 of the expected value. */
  readonly digest: Buffer;
  /** `undefined` deletes the row. */
  readonly row: Row | undefined;
}

/**
 * What differs between PostgreSQL and MySQL. No transaction spans two statements, so a process that hangs holds no
 * lock.
 */
export interface Engine {
  readonly createTable: string;
  /** Expressions for the server's time in milliseconds, and for whether it is a replica. */
  readonly now: string;
  readonly isReplica: string;
  /** An id as a SQL literal. */
  literal(id: RowId): string;
  /** A statement that deletes at most `limit` rows that have expired by `now`. */
  deleteExpired(now: number, limit: number): string;
  /** Fails with `NOT_NULL_VIOLATION`, and changes nothing, once the server's time is past `deadline`. */
  put(run: Run, rows: readonly Row[], deadline: number): Promise<unknown>;
  /** Inserts the rows that are absent, and gives their ids. */
  add(run: Run, rows: readonly Row[]): Promise<RowId[]>;
  /** Gives the ids of the rows that held the expected value. */
  change(run: Run, changes: readonly Change[]): Promise<RowId[]>;
}
