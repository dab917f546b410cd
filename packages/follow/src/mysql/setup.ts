import { EVERY_EVENT, type Schema, tablesReached } from '@unstale/sql';
import type { UnfollowedTable } from '../api.js';
import { setupError } from '../errors.js';
import type { Query } from '../server-target.js';
import { SETUP_MS } from '../waiting.js';

const VARIABLES = `SHOW GLOBAL VARIABLES WHERE Variable_name IN ('version', 'log_bin', 'binlog_format', 'gtid_mode',
  'log_slave_updates', 'log_replica_updates', 'wsrep_on', 'binlog_transaction_compression', 'binlog_row_value_options')`;
const ACCESS_DENIED = [1044, 1045, 1142, 1227];
/** The engines that keep their own rows, so that every change to them is logged under the table's name. */
const LOGGED_ENGINES = /^(InnoDB|MyISAM|Aria|MEMORY|RocksDB|ARCHIVE|CSV)$/i;

export interface ServerFacts {
  readonly isMariaDb: boolean;
  /** Gives the end of the log. */
  readonly statusSql: string;
}

export const isDenied = (error: unknown): boolean => ACCESS_DENIED.includes((error as { errno: number }).errno);

/** Throws one error with all that an administrator has to do. `isRefused` says that the log itself was denied. */
export async function checkSetup(query: Query, isRefused = false): Promise<ServerFacts> {
  const variables = await readNamed(query, VARIABLES);
  const { version = '', log_bin, binlog_format, gtid_mode } = variables;
  const isMariaDb = version.includes('MariaDB');
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const statusSql = !isMariaDb && major * 100 + minor >= 802 ? 'SHOW BINARY LOG STATUS' : 'SHOW MASTER STATUS';
  const status = await query<Record<string, string>>(statusSql).catch((error) => {
    if (!isDenied(error)) throw error;
  });
  const { slaves_running = '0' } = await readNamed(query, "SHOW GLOBAL STATUS LIKE 'Slaves_running'");
  const mayBeReplica = !isMariaDb || slaves_running !== '0' || variables.wsrep_on === 'ON';
  const replicaSetting = 'log_replica_updates' in variables ? 'log_replica_updates' : 'log_slave_updates';
  const setting = (problem: string, lines: string) =>
    `${problem} Put this under [mysqld] in its configuration, and restart it:\n${lines}`;
  const steps = [
    log_bin !== 'ON' && setting('The server has no binary log.', 'log_bin = binlog'),
    binlog_format !== 'ROW' && setting('The server does not log rows.', 'binlog_format = ROW'),
    !isMariaDb &&
      gtid_mode !== 'ON' &&
      setting('The server has no GTIDs.', 'gtid_mode = ON\nenforce_gtid_consistency = ON'),
    mayBeReplica &&
      variables[replicaSetting] !== 'ON' &&
      setting('The server does not log what it replicates.', `${replicaSetting} = ON`),
    variables.binlog_transaction_compression === 'ON' &&
      setting('The server compresses its log.', 'binlog_transaction_compression = OFF'),
    Boolean(variables.binlog_row_value_options) &&
      setting('The server logs parts of JSON values.', "binlog_row_value_options = ''"),
    Boolean(status?.[0]?.Binlog_Do_DB || status?.[0]?.Binlog_Ignore_DB) &&
      'The server leaves statements out of its log. Remove binlog_do_db and binlog_ignore_db, and restart it.',
    (isRefused || !status) && `The account may not read the log. Run:\n${await grantSql(query)}`,
  ].filter((step) => step !== false);
  if (steps.length > 0) throw setupError(steps);
  return { isMariaDb, statusSql };
}

/** The rows of a SHOW statement by lower-case name. */
export async function readNamed(query: Query, sql: string): Promise<Partial<Record<string, string>>> {
  const rows = await query<{ Variable_name: string; Value: string }>(sql);
  return Object.fromEntries(rows.map((row) => [row.Variable_name.toLowerCase(), row.Value]));
}

async function grantSql(query: Query): Promise<string> {
  const { account } = (await query<{ account: string }>('SELECT CURRENT_USER() AS account'))[0]!;
  const at = account.lastIndexOf('@');
  const quoted = [account.slice(0, at), account.slice(at + 1)].map((part) => `\`${part.replaceAll('`', '``')}\``);
  return `GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO ${quoted.join('@')};`;
}

export async function readUnfollowed(query: Query, schema: Schema): Promise<UnfollowedTable[]> {
  const tables = await query<{ name: string; engine: string }>(
    'SELECT TABLE_NAME AS name, ENGINE AS engine FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE() AND ENGINE IS NOT NULL',
    SETUP_MS,
  );
  const children = await query<{ name: string }>(
    `SELECT DISTINCT TABLE_NAME AS name FROM information_schema.KEY_COLUMN_USAGE k
     WHERE TABLE_SCHEMA = DATABASE() AND REFERENCED_TABLE_SCHEMA <> DATABASE() AND CONSTRAINT_NAME NOT IN (
       SELECT CONSTRAINT_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS WHERE CONSTRAINT_SCHEMA = DATABASE()
         AND UPDATE_RULE IN ('RESTRICT', 'NO ACTION') AND DELETE_RULE IN ('RESTRICT', 'NO ACTION'))`,
    SETUP_MS,
  );
  const reached = tablesReached(
    children.map(({ name }) => name),
    EVERY_EVENT,
    schema,
  );
  return [
    ...tables
      .filter(({ engine }) => !LOGGED_ENGINES.test(engine))
      .map(({ name, engine }) => ({
        table: name.toLowerCase(),
        reason: `Its engine, ${engine}, shows rows that are kept elsewhere.`,
      })),
    ...Array.from(reached === 'all' ? tables.map(({ name }) => name) : reached, (name) => ({
      table: name.toLowerCase(),
      reason: 'A foreign key to another database can change it, and cascades are not in the log.',
    })),
  ];
}
