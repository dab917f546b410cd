import type { ServerSession } from '../server-activity.js';
import { checkServerVersion } from '../server-connection.js';
import type { DriverSettings } from '../settings.js';
import { SERVER_COLUMNS } from './activity.js';

/** MariaDB's default. Other modes change what quotes, backslashes and `||` mean. */
const SQL_MODE = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION';
const LONGEST_LOCK_WAIT = 31_536_000;

/** The statements that a new connection runs. The last gives the row for `readSetup`. */
export function setupStatements({ timeout, readOnly }: DriverSettings): string[] {
  const wait = Math.min(Math.ceil(timeout), LONGEST_LOCK_WAIT);
  return [
    `SET NAMES utf8mb4 COLLATE utf8mb4_general_ci, time_zone = '+00:00', sql_mode = '${SQL_MODE}', autocommit = 1, ` +
      'completion_type = 0, sql_auto_is_null = 0, sql_select_limit = 18446744073709551615, ' +
      `innodb_lock_wait_timeout = ${wait}, lock_wait_timeout = ${wait}`,
    ...(readOnly ? ['SET SESSION TRANSACTION READ ONLY'] : []),
    `SELECT CONNECTION_ID(), ${SERVER_COLUMNS}, VERSION()`,
  ];
}

/** `announcedId` is the session's id as given at login, where a proxy that shares sessions gives one of its own. */
export function readSetup(row: unknown[], announcedId: unknown): ServerSession {
  const [id, server, isPrimary, version] = row as [number, string, number, string];
  // Some proxies keep the prefix with which MariaDB greets old clients.
  checkServerVersion(/mariadb/i.test(version) ? 'MariaDB' : 'MySQL', version.replace(/^5\.5\.5-(?=\d)/, ''));
  return { id: id === announcedId ? id : undefined, server, isPrimary: isPrimary === 1 };
}
