import type { DialectName } from '@unstale/sql';

interface TransactionSql {
  /** Absent where a transaction starts with its first statement. */
  readonly begin?: string;
  /** Replaces `begin` on a read-only connection. */
  readonly beginReading?: string;
  readonly savepoint: string;
  readonly rollbackTo: string;
  readonly release?: string;
}

/** How an engine differs from the others. A custom driver gets the traits of its dialect. */
export interface EngineTraits {
  /** It runs in this process, so it cannot hang up, and its schema version is cheap enough to read before each write. */
  readonly inProcess: boolean;
  /** It understands MySQL's SQL: statements need no translation, and variables and commands are passed on to it. */
  readonly speaksMysql: boolean;
  /** The `errno` of its errors is MySQL's number already. */
  readonly reportsMysqlErrno: boolean;
  /** A write that fails halfway may keep the rows that it has changed so far. */
  readonly keepsPartialWrites: boolean;
  readonly transactionSql: TransactionSql;
  /** A query's rows can be fetched in batches by SQL alone, with DECLARE and FETCH. */
  readonly declaresCursors: boolean;

  /** INSERT, UPDATE and DELETE all take RETURNING. */
  readonly returning: boolean;
  /** Ends a SELECT, to lock its rows no more strongly than a write of them does. Empty where `begin` locks everything. */
  readonly lockRowsSql: string;
  /** Whether the user may read a table, and lock its rows. Present where a refusal would abort the transaction. */
  readonly keyPrivilegesSql: string | undefined;

  /** DDL commits the open transaction. */
  readonly ddlCommits: boolean;
  /** We run DDL and scripts in a transaction, so that a failure undoes all of it. */
  readonly transactionalDdl: boolean;
  /** Keeps other processes from changing the schema until the transaction ends. Absent where `begin` does that. */
  readonly schemaLockSql: string | undefined;
  /** ALTER TABLE may have to copy the table and drop the old one. */
  readonly rebuildsTables: boolean;
  /** Our schema reader for it can read a single table. */
  readonly readsSingleTable: boolean;
  /** How we turn foreign keys off: by a PRAGMA between transactions, or by dropping them and adding them again. */
  readonly foreignKeysOff: 'pragma' | 'drop' | undefined;

  /** Values do not follow their column's type, so untranslated results are converted by the declared types. */
  readonly dynamicTypes: boolean;
  /** Its text cannot hold a NUL, so translated statements store another character, which results must turn back. */
  readonly escapesNul: boolean;
  /** It reports the connection's last insert id after every statement, not only after an insert. */
  readonly repeatsInsertId: boolean;
  /** Its client binds every JavaScript number as a floating-point value, so integers are passed as BigInts. */
  readonly bindsNumbersAsFloats: boolean;
  /** What its client does with an object that is passed to native SQL. `json-or-array` sends arrays member by member. */
  readonly objectParameters: 'refused' | 'json' | 'json-or-array' | 'unknown';
}

const SAVEPOINTS = { savepoint: 'SAVEPOINT', rollbackTo: 'ROLLBACK TO SAVEPOINT' };
const STANDARD_SQL = { ...SAVEPOINTS, begin: 'BEGIN', release: 'RELEASE SAVEPOINT' };

/** "unstale" in ASCII. */
const ADVISORY_LOCK = 0x756e7374616c65n;

const DEFAULTS: EngineTraits = {
  inProcess: false,
  speaksMysql: false,
  reportsMysqlErrno: false,
  keepsPartialWrites: false,
  transactionSql: STANDARD_SQL,
  returning: false,
  lockRowsSql: ' FOR UPDATE',
  keyPrivilegesSql: undefined,
  declaresCursors: false,
  ddlCommits: false,
  transactionalDdl: false,
  schemaLockSql: undefined,
  rebuildsTables: false,
  readsSingleTable: false,
  foreignKeysOff: undefined,
  dynamicTypes: false,
  escapesNul: false,
  repeatsInsertId: false,
  bindsNumbersAsFloats: false,
  objectParameters: 'unknown',
};

export const TRAITS: Readonly<Record<DialectName, EngineTraits>> = {
  mysql: {
    ...DEFAULTS,
    speaksMysql: true,
    reportsMysqlErrno: true,
    keepsPartialWrites: true,
    ddlCommits: true,
    objectParameters: 'json',
  },
  postgres: {
    ...DEFAULTS,
    returning: true,
    lockRowsSql: ' FOR NO KEY UPDATE',
    keyPrivilegesSql:
      "SELECT has_table_privilege($1::text, 'SELECT')::int, has_any_column_privilege($1::text, 'UPDATE')::int",
    transactionalDdl: true,
    schemaLockSql: `SELECT pg_advisory_xact_lock(${ADVISORY_LOCK})`,
    readsSingleTable: true,
    foreignKeysOff: 'drop',
    escapesNul: true,
    declaresCursors: true,
    objectParameters: 'json-or-array',
  },
  sqlite: {
    ...DEFAULTS,
    inProcess: true,
    returning: true,
    lockRowsSql: '',
    // A deferred transaction that reads first would fail at its first write, if another process wrote in between.
    transactionSql: { ...STANDARD_SQL, begin: 'BEGIN IMMEDIATE', beginReading: 'BEGIN' },
    transactionalDdl: true,
    rebuildsTables: true,
    readsSingleTable: true,
    foreignKeysOff: 'pragma',
    dynamicTypes: true,
    repeatsInsertId: true,
    bindsNumbersAsFloats: true,
    objectParameters: 'refused',
  },
  oracle: { ...DEFAULTS, transactionSql: SAVEPOINTS, ddlCommits: true },
  mssql: {
    ...DEFAULTS,
    transactionSql: { begin: 'BEGIN TRANSACTION', savepoint: 'SAVE TRANSACTION', rollbackTo: 'ROLLBACK TRANSACTION' },
  },
};
