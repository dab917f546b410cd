import type { Link } from '../connections/link.js';
import type { Snapshot } from '../connections/schema-watch.js';
import type { Session } from '../connections/session.js';
import { DatabaseError, hasCode } from '../errors.js';

/** If `work` fails in a way that someone else's DDL would explain, and there was such DDL, it runs once more. */
export async function withSchema<Result>(
  session: Session,
  work: (snapshot: Snapshot) => Promise<Result>,
): Promise<Result> {
  const snapshot = await session.snapshot();
  try {
    return await work(snapshot);
  } catch (error) {
    if (!suggestsOldSchema(error, session.link)) throw error;
    session.watch.doubt();
    if (!session.usable) throw error;
    const latest = await session.snapshot();
    if (latest === snapshot && !hasCode(error, 'SCHEMA_CHANGED')) throw error;
    return work(latest);
  }
}

/** A MySQL table may keep the first half of a write that failed, so there only errors from before the start count. */
export function suggestsOldSchema(error: unknown, { dialect }: Link): boolean {
  return (
    hasCode(error, 'SQL_UNKNOWN_TABLE', 'SQL_UNKNOWN_COLUMN', 'SQL_INVALID', 'SQL_UNSUPPORTED', 'SCHEMA_CHANGED') ||
    (dialect !== 'mysql' && hasCode(error, 'QUERY_FAILED', 'INVALID_DATA')) ||
    (error instanceof DatabaseError && error.code === 'SQL_SYNTAX')
  );
}
