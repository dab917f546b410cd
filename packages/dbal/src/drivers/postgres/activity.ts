import type pg from 'pg';
import type { Probe } from '../server-activity.js';
import { PgInternals } from './pg-internals.js';

/** The columns `server` and `isPrimary` of a `ServerSession`. */
export const SERVER_COLUMNS = 'extract(epoch FROM pg_postmaster_start_time())::text, NOT pg_is_in_recovery()';

/** Every user may see the state of their own sessions. With `track_activities` off, all count as busy. */
const ACTIVITY = `
  SELECT ${SERVER_COLUMNS}, EXISTS (SELECT FROM pg_stat_replication), coalesce(json_agg(json_build_array(pid, query)), '[]')
  FROM pg_stat_activity
  WHERE state NOT LIKE 'idle%' AND wait_event_type IS DISTINCT FROM 'Client' AND pid <> pg_backend_pid()`;

export function postgresProbe(client: pg.Client): Probe {
  const internals = new PgInternals(client, () => {});
  client.on('error', () => {});
  return {
    logIn: () => client.connect(),
    async readActivity() {
      const { rows } = await client.query<[string, number, number, string]>({ text: ACTIVITY, rowMode: 'array' });
      const [server, isPrimary, hasReplicas, json] = rows[0]!;
      const sessions = JSON.parse(json) as [id: number, sql: string][];
      return {
        server,
        isPrimary: isPrimary === 1,
        busy: sessions.map(([id]) => id),
        ...(isPrimary === 1 && hasReplicas === 0 && { statements: sessions.map(([, sql]) => sql) }),
      };
    },
    close: () => void internals.socket.destroy(),
  };
}
