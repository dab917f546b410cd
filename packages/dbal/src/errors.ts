import { messageOf, UnstaleError } from '@unstale/core';
import { NUMBERED_PLACEHOLDER_ADVICE } from '@unstale/sql';
import type { Driver, DriverErrorCode } from './drivers/driver.js';
import { TRAITS } from './engine-traits.js';

const UNKNOWN_ERRNO = 1105;

const FAILURES: Record<DriverErrorCode, { errno: number; advice: string }> = {
  UNIQUE_VIOLATION: { errno: 1062, advice: 'Use another value, or update the row that has this one.' },
  FOREIGN_KEY_VIOLATION: { errno: 1452, advice: 'Write the parent row first, and delete it last.' },
  NOT_NULL_VIOLATION: { errno: 1048, advice: 'Give the column a value.' },
  CHECK_VIOLATION: { errno: 4025, advice: 'Use a value that the column allows.' },
  INVALID_DATA: { errno: 1366, advice: 'Use a value that fits the type.' },
  DEADLOCK: { errno: 1213, advice: 'The work was rolled back: run the whole transaction again.' },
  LOCK_TIMEOUT: {
    errno: 1205,
    advice: 'Inside db.transaction(), use its "tx" and not "db". Otherwise try again, or raise the "timeout" option.',
  },
  READ_ONLY: { errno: 1792, advice: 'Write through a connection that is not read-only. After a failover, try again.' },
  SQL_SYNTAX: { errno: 1064, advice: 'Correct the statement.' },
  SQL_UNKNOWN_TABLE: { errno: 1146, advice: "Check the table's name." },
  SQL_UNKNOWN_COLUMN: { errno: 1054, advice: "Check the column's name." },
  TABLE_EXISTS: { errno: 1050, advice: 'Choose another name, or add IF NOT EXISTS.' },
  SCHEMA_CHANGED: { errno: 1615, advice: 'The schema changed meanwhile: run the work again.' },
  CONNECTION_LOST: {
    errno: 2013,
    advice: 'The connection was lost. A write or a commit may have taken effect: check before you repeat it.',
  },
};

/** MySQL's number for any error, whichever engine or stage raised it. */
export function errnoOf(error: unknown): number {
  if (error instanceof DatabaseError) return error.errno;
  return error instanceof UnstaleError ? errnoFor(error.code) : UNKNOWN_ERRNO;
}

function errnoFor(code: string): number {
  if (code === 'CONNECTION_FAILED') return 2002;
  if (code === 'INVALID_PARAMETER') return 1210;
  return FAILURES[code as DriverErrorCode]?.errno ?? UNKNOWN_ERRNO;
}

/** A failure that the engine or its client reported. Their own error is the `cause`. */
export class DatabaseError extends UnstaleError {
  /** MySQL's number for it, on every engine. */
  readonly errno: number;

  constructor(code: string, message: string, cause: unknown, errno = errnoFor(code)) {
    super(code, message, { cause });
    this.errno = errno;
  }
}

/** The write took effect, so it must not be repeated; only the cache has yet to confirm the invalidation. */
export class InvalidationError extends UnstaleError {
  /** Always true: the write took effect. */
  readonly committed = true;

  constructor(
    /** What the call would have resolved to. */
    readonly result: unknown,
    cause: unknown,
  ) {
    super(
      'COMMITTED_NOT_INVALIDATED',
      'The write was committed: do not repeat it. The result cache did not confirm its invalidation, so other ' +
        `processes may serve old rows until a retry gets through. ${messageOf(cause)}`,
      { cause },
    );
  }
}

export function toDatabaseError(driver: Driver, cause: unknown, connectionLost: boolean): UnstaleError {
  if (cause instanceof UnstaleError) return cause;
  let code = connectionLost ? 'CONNECTION_LOST' : driver.classify?.(cause);
  // Where the engine lacks one of MySQL's types, we enforce its range with a CHECK. MySQL reports that as invalid data.
  if (code === 'CHECK_VIOLATION' && messageOf(cause).includes(' must fit ')) code = 'INVALID_DATA';
  let advice = code ? FAILURES[code].advice : 'Check the statement and its values.';
  if (code === 'SQL_UNKNOWN_COLUMN' && /'\$\d+'/.test(messageOf(cause))) advice = NUMBERED_PLACEHOLDER_ADVICE;
  const own =
    TRAITS[driver.dialect].reportsMysqlErrno && !connectionLost ? (cause as { errno?: number }).errno : undefined;
  return new DatabaseError(code ?? 'QUERY_FAILED', `${sentence(messageOf(cause))} ${advice}`, cause, own);
}

export function sentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof UnstaleError && codes.includes(error.code);
}

export function invalidArgument(message: string): UnstaleError {
  return new UnstaleError('INVALID_ARGUMENT', message);
}

export function invalidParameter(message: string): UnstaleError {
  return new UnstaleError('INVALID_PARAMETER', message);
}

export function closedError(): UnstaleError {
  return new UnstaleError('DATABASE_CLOSED', 'This database was closed. Create another with createDatabase().');
}
