import { UnstaleError } from '@unstale/core';
import type { DialectName } from '../dialects/dialect.js';
import { unsupported } from '../errors.js';

const CHANGES_SESSION = /^(BEGIN|START|COMMIT|ROLLBACK|SAVEPOINT|RELEASE|LOCK|UNLOCK|USE)$/;
const READ_ONLY = /^(SHOW|DESC|DESCRIBE|EXPLAIN|CHECK|CHECKSUM)$/;

/** Whether a command never writes to a table. ANALYZE may, because it runs the statement that it is given. */
export function isReadOnlyCommand(command: string): boolean {
  return READ_ONLY.test(command);
}

/**
 * Throws unless the command can be sent as written: only to MySQL, and only if it leaves the pooled connection's
 * session unchanged.
 */
export function checkCommand(command: string, dialect: DialectName): void {
  if (CHANGES_SESSION.test(command)) {
    const advice = command === 'USE' ? 'Name the database in the URL.' : 'Use db.transaction(), or db.executeScript().';
    throw new UnstaleError(
      'SQL_UNSUPPORTED',
      `${command} cannot be a statement of its own, as connections are shared. ${advice}`,
    );
  }
  if (dialect !== 'mysql')
    throw unsupported(command, dialect, READ_ONLY.test(command) ? 'Use db.schema() or db.native().' : undefined);
}
