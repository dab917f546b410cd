import { processWarnings } from '@unstale/core';
import type { DialectName } from '@unstale/sql';
import type { DataSource } from '../connections/data-source.js';
import type { Session } from '../connections/session.js';

type Query = (sql: string) => Promise<readonly Readonly<Record<string, unknown>>[]>;

/** The server is a standby if any of these gives a row. MySQL shows its replication only to privileged users. */
const SIGNS: Partial<Record<DialectName, readonly string[]>> = {
  postgres: ['SELECT 1 AS standby WHERE pg_is_in_recovery()'],
  mysql: [
    'SELECT 1 AS standby FROM DUAL WHERE @@global.read_only OR @@global.innodb_read_only',
    "SHOW GLOBAL STATUS WHERE Variable_name IN ('Slave_running', 'Slaves_running') AND Value NOT IN ('OFF', '0')",
  ],
};

const checked = new WeakSet<DataSource>();

/** Whether the server copies its rows from another, and so may still have those that a write has just invalidated. */
export async function isStandby(dialect: DialectName, query: Query): Promise<boolean> {
  for (const sql of SIGNS[dialect] ?? []) if ((await query(sql)).length > 0) return true;
  return false;
}

/** Asks once for each database, outside a transaction. A driver of the user's own is not asked. */
export async function warnOfStandby({ dataSource, connection, depth }: Session): Promise<void> {
  if (depth > 0 || !dataSource.hasBuiltInDriver || checked.has(dataSource)) return;
  checked.add(dataSource);
  if (!(await isStandby(dataSource.dialect, connection.query))) return;
  processWarnings.once(
    `standby:${dataSource.identity}`,
    `Connection "${dataSource.name}" leads to a standby or read-only server. If it lags, rows from before a write are ` +
      'cached after the write has invalidated them, and stay until they expire. Run cached queries and loaders on the primary.',
  );
}
