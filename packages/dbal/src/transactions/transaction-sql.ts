import type { DialectName } from '@unstale/sql';

interface TransactionSql {
  readonly begin?: string;
  readonly beginReading?: string;
  readonly savepoint: string;
  readonly rollbackTo: string;
  readonly release?: string;
}

const SAVEPOINTS = { savepoint: 'SAVEPOINT', rollbackTo: 'ROLLBACK TO SAVEPOINT' };
const STANDARD = { ...SAVEPOINTS, begin: 'BEGIN', release: 'RELEASE SAVEPOINT' };

export const TRANSACTION_SQL: Record<DialectName, TransactionSql> = {
  mysql: STANDARD,
  postgres: STANDARD,
  // A deferred transaction that reads first would fail at its first write, if another process wrote in between.
  sqlite: { ...STANDARD, begin: 'BEGIN IMMEDIATE', beginReading: 'BEGIN' },
  oracle: SAVEPOINTS,
  mssql: { begin: 'BEGIN TRANSACTION', savepoint: 'SAVE TRANSACTION', rollbackTo: 'ROLLBACK TRANSACTION' },
};
