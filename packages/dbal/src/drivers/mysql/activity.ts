import type mysql from 'mysql2';
import type { Probe } from '../server-activity.js';
import { socketOf } from './mysql2-internals.js';

/** Aurora's replicas set only the second variable. As text, each is 0 or OFF, depending on the server. */
export const IS_PRIMARY = "(CONCAT(@@read_only, @@innodb_read_only) IN ('00', 'OFF0', '0OFF', 'OFFOFF'))";

/** The columns `server` and `isPrimary` of a `ServerSession`. */
export const SERVER_COLUMNS = `CONCAT_WS(':', @@hostname, @@port, @@server_id), ${IS_PRIMARY}`;

/** Every user may see their own sessions. */
const BUSY = `SELECT ID FROM information_schema.PROCESSLIST
  WHERE COMMAND <> 'Sleep' AND COALESCE(STATE, '') NOT IN ('Writing to net', 'Sending to client')`;

/** Every node of a Galera cluster takes writes, and so may those of a replication group. */
const MANY_PRIMARIES = `SHOW GLOBAL VARIABLES
  WHERE (Variable_name, Value) IN (('wsrep_on', 'ON'), ('group_replication_single_primary_mode', 'OFF'))`;

export function mysqlProbe(client: mysql.Connection): Probe {
  client.on('error', () => {});
  const promised = client.promise();
  const rowsOf = async (sql: string) => (await promised.query(sql))[0] as unknown[][];
  return {
    logIn: () => promised.connect(),
    async readActivity() {
      const [server, isPrimary] = (await rowsOf(`SELECT ${SERVER_COLUMNS}`))[0]!;
      const activity = {
        server: String(server),
        isPrimary: isPrimary === 1 && (await rowsOf(MANY_PRIMARIES)).length === 0,
        busy: (await rowsOf(BUSY)).map(([id]) => Number(id)),
      };
      // The server logs a warning for a client that leaves without saying so.
      await promised.end();
      return activity;
    },
    close: () => void socketOf(client).destroy(),
  };
}
