// Every rule for running a statement again after it failed. docs/dbal-internals.md says who applies which.
import type { Session } from './connections/session.js';
import type { EngineTraits } from './engine-traits.js';
import { DatabaseError, hasCode } from './errors.js';
import type { Changes } from './results/changes.js';

/** Work that lost its connection is safe to repeat only if it had sent no write, since a write may have taken effect. */
export function mayRetryOnNewConnection(error: unknown, changes?: Changes): boolean {
  return hasCode(error, 'CONNECTION_LOST') && !changes?.tables;
}

/** A write that a read-only server refused has done nothing, and after a failover a new connection can run it. */
export function mayRetryAfterFailover(error: unknown, { connection, mayHaveWritten }: Session): boolean {
  return hasCode(error, 'READ_ONLY') && connection.server?.refusedWrite === true && !mayHaveWritten;
}

/**
 * Whether an outdated schema could explain the error, and the statement has changed nothing. Where a failed write may
 * keep some of its rows, only errors that are raised before the statement starts count.
 */
export function mayRetryWithNewSchema(error: unknown, { keepsPartialWrites }: EngineTraits): boolean {
  return (
    hasCode(error, 'SQL_UNKNOWN_TABLE', 'SQL_UNKNOWN_COLUMN', 'SQL_INVALID', 'SQL_UNSUPPORTED', 'SCHEMA_CHANGED') ||
    (!keepsPartialWrites && hasCode(error, 'QUERY_FAILED', 'INVALID_DATA')) ||
    (error instanceof DatabaseError && error.code === 'SQL_SYNTAX')
  );
}

/** Whether any of the rules applies to a statement that writes nothing. */
export function mayRetryRead(error: unknown, traits: EngineTraits): boolean {
  return mayRetryOnNewConnection(error) || mayRetryWithNewSchema(error, traits);
}
