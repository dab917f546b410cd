import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import { ServerProcess } from './server-process.js';
import type { SqlServer } from './sql-server.js';

export interface PgBouncer extends ServerProcess {
  /** The database `test`, through the pooler. */
  readonly url: string;
  /** The URL that reaches another database of the same server through the pooler. */
  urlFor(databaseUrl: string): string;
}

/**
 * Starts PgBouncer in transaction mode. With the default of one server connection, all clients share its session state.
 */
export async function startPgBouncer(postgres: SqlServer, { poolSize = 1 } = {}): Promise<PgBouncer> {
  const settings = (port: number) => `[databases]
* = host=${postgres.host} port=${postgres.port} user=postgres
[pgbouncer]
listen_addr = ${LOOPBACK}
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = ${poolSize}
`;
  const server = await ServerProcess.start({
    name: 'pgbouncer',
    program: programPath('pgbouncer', 'pgbouncer'),
    args: (port, sandbox) => [sandbox.write('pgbouncer.ini', settings(port))],
    isReady: (log) => log.includes('process up'),
  });
  const urlFor = (databaseUrl: string) => databaseUrl.replace(postgres.address, server.address);
  return Object.assign(server, { url: urlFor(postgres.url), urlFor });
}
