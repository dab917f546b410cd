import { quoteName } from '@unstale/sql';
import type { Session } from '../connections/session.js';
import { DatabaseError } from '../errors.js';

const POSTGRES_DENIED = '42501';
/** For a table, and for a column. */
const MYSQL_DENIED = [1142, 1143];

export function isDenied(error: unknown): boolean {
  if (!(error instanceof DatabaseError)) return false;
  return (
    (error.cause as { code?: unknown } | undefined)?.code === POSTGRES_DENIED || MYSQL_DENIED.includes(error.errno)
  );
}

/** For a session in a transaction. Where a refusal would abort that, it asks the engine first, once for each table. */
export async function mayReadKeys(session: Session, table: string, locks: boolean): Promise<boolean> {
  const { keyPrivilegesSql } = session.dataSource.traits;
  if (!keyPrivilegesSql) return true;
  const known = (session.keyPrivileges ??= new Map<string, unknown[]>());
  if (!known.has(table))
    known.set(table, (await session.connection.run(keyPrivilegesSql, [quoteName(table)], true)).rows[0]!);
  const [mayRead, mayLock] = known.get(table)!;
  return mayRead === 1 && (!locks || mayLock === 1);
}
