import { isStandby } from '@unstale/dbal';
import type { ConnectionState, OwnQuery } from '@unstale/wrapper';

/** The variables that change a repeatable query's rows. A server lists those of them that it has. */
const VARIABLES = `sql_mode old_mode time_zone character_set_client character_set_connection character_set_results
  collation_connection default_collation_for_utf8mb4 character_set_collations lc_time_names div_precision_increment
  group_concat_max_len max_sort_length default_week_format default_regex_flags block_encryption_mode sql_auto_is_null
  sql_select_limit max_join_size sql_big_selects max_recursive_iterations cte_max_recursion_depth standard_compliant_cte
  system_versioning_asof tx_isolation transaction_isolation`.split(/\s+/);

/** A proxy or a tunnel can lead to several servers from one address. These tell them apart. */
const SERVER = ['hostname', 'port', 'datadir', 'server_id', 'server_uuid', 'server_uid'];

const SETTINGS = `SHOW SESSION VARIABLES WHERE Variable_name IN (${[...VARIABLES, ...SERVER].map((name) => `'${name}'`).join(', ')})`;

/** Temporary tables cannot be listed. MariaDB counts their creation, and MySQL that of all tables. */
const CREATED = "SHOW SESSION STATUS WHERE Variable_name IN ('Com_create_table', 'Com_create_temporary_table')";

const OTHER_SYNTAX =
  /ANSI_QUOTES|NO_BACKSLASH_ESCAPES|PIPES_AS_CONCAT|HIGH_NOT_PRECEDENCE|ORACLE|MSSQL|EMPTY_STRING_IS_NULL/;

export interface MysqlState extends ConnectionState {
  readonly readsUncommitted: boolean;
}

export async function readState(query: OwnQuery, address: string, threadId: number): Promise<MysqlState> {
  const byName = async (sql: string) =>
    Object.fromEntries((await query(sql)).map((row) => [row.Variable_name, row.Value])) as Partial<
      Record<string, string>
    >;
  const [names] = await query('SELECT DATABASE() AS db, CURRENT_USER() AS account LIMIT 1');
  // These show the active roles. A server that checks no privileges refuses the statement.
  const grants = await query('SHOW GRANTS').catch(() => []);
  const settings = await byName(SETTINGS);
  const created = await byName(CREATED);
  const standby = await isStandby('mysql', query);
  const hasTemporaryTables = (created.Com_create_temporary_table ?? created.Com_create_table) !== '0';
  const standardSyntax =
    !OTHER_SYNTAX.test(settings.sql_mode ?? 'ORACLE') &&
    [settings.character_set_client, settings.character_set_connection].every((name) => name?.startsWith('utf8')) &&
    // A limit would also cut short our reading of the schema.
    Number(settings.sql_select_limit) > Number.MAX_SAFE_INTEGER;
  const database = (names!.db as string | null) ?? '';
  const server = [address, ...SERVER.map((name) => settings[name])];
  return {
    database,
    visibility: JSON.stringify([server, names, grants, standby, standardSyntax, hasTemporaryTables && threadId]),
    settings: JSON.stringify(settings),
    standby,
    hasTemporaryTables,
    standardSyntax,
    readsUncommitted: (settings.transaction_isolation ?? settings.tx_isolation) === 'READ-UNCOMMITTED',
  };
}
