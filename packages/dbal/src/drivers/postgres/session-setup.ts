import type { ServerSession } from '../server-activity.js';
import { checkServerVersion } from '../server-connection.js';
import { type DriverSettings, timeoutMs } from '../settings.js';
import { SERVER_COLUMNS } from './activity.js';

/** Settings that results depend on. PgBouncer tracks these for each client, so they are safe behind it. */
const TRACKED = ["SET TIME ZONE 'UTC'", "SET DateStyle = 'ISO, YMD'", 'SET standard_conforming_strings = on'];

/** Behind a pooler these would stay on for whichever client gets the session next. Each value is the default. */
const UNTRACKED = Object.entries({
  IntervalStyle: 'postgres',
  bytea_output: 'hex',
  extra_float_digits: '1',
  transform_null_equals: 'off',
  array_nulls: 'on',
  quote_all_identifiers: 'off',
});

/** The statements that a new connection runs. The last gives the row for `readSetup`. */
export function setupSql(settings: DriverSettings): string {
  const statements = [...TRACKED];
  if (settings.preparedStatements) {
    statements.push(...UNTRACKED.map(([name, value]) => `SET ${name} = '${value}'`));
    statements.push(`SET lock_timeout = ${timeoutMs(settings)}`);
    if (settings.readOnly) statements.push('SET default_transaction_read_only = on');
  }
  const current = ['server_version', ...UNTRACKED.map(([name]) => name)].map((name) => `current_setting('${name}')`);
  return [...statements, `SELECT pg_backend_pid(), ${SERVER_COLUMNS}, ${current.join(', ')}`].join('; ');
}

/**
 * `announcedId` is the session's id as given at login, where a pooler gives one of its own. `localSettings` are the
 * statements that each transaction must start with, for settings that are wrong and could not be set on the session.
 */
export function readSetup(row: unknown[], announcedId: unknown): { session: ServerSession; localSettings: string[] } {
  const [id, server, isPrimary, version, ...values] = row as [number, string, number, string, ...string[]];
  checkServerVersion('PostgreSQL', version);
  // Any positive `extra_float_digits` gives exact floats.
  const wrong = UNTRACKED.filter(([, value], at) => values[at] !== value && !(Number(values[at]) > 0));
  return {
    session: { id: id === announcedId ? id : undefined, server, isPrimary: isPrimary === 1 },
    localSettings: wrong.map(([name, value]) => `SET LOCAL ${name} = '${value}'`),
  };
}
