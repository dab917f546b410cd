import { createCertificate } from './certificate.js';
import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import { ServerProcess } from './server-process.js';
import { asSqlServer, type SqlServer } from './sql-server.js';

const SETTINGS = [
  `listen_addresses=${LOOPBACK}`,
  'unix_socket_directories=',
  'timezone=UTC',
  'fsync=off',
  'full_page_writes=off',
  'shared_buffers=32MB',
  // Keeps shared memory in the temporary folder, so that a crash leaves none behind.
  'dynamic_shared_memory_type=mmap',
];

export interface PostgresOptions {
  /** More arguments for `postgres`, such as `['-c', 'max_connections=5']`. */
  readonly args?: readonly string[];
  readonly locale?: string;
  /** Offers TLS, with the self-signed certificate `tls.crt` in the sandbox. */
  readonly tls?: boolean;
}

export async function startPostgres({ args = [], locale, tls }: PostgresOptions = {}): Promise<SqlServer> {
  locale ??= process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8';
  const settings = tls ? [...SETTINGS, 'ssl=on', 'ssl_cert_file=../tls.crt', 'ssl_key_file=../tls.key'] : SETTINGS;
  const server = await ServerProcess.start({
    name: 'postgres',
    program: programPath('postgres', 'postgres'),
    stopSignal: 'SIGQUIT',
    prepare: async (sandbox) => {
      if (tls) await createCertificate(sandbox);
      await sandbox.run(programPath('postgres', 'initdb'), [
        ...'-D data -U postgres -A trust -E UTF8 --no-sync'.split(' '),
        `--locale=${locale}`,
      ]);
    },
    args: (port) => ['-D', 'data', '-p', String(port), ...settings.flatMap((setting) => ['-c', setting]), ...args],
    isReady: (log) => /ready to accept (read-only )?connections/.test(log),
  });
  const origin = `postgres://postgres@${server.address}`;
  return asSqlServer(server, origin, (sql, database = 'postgres') =>
    server.sandbox.run(programPath('postgres', 'psql'), ['-XAtq', '-F', '\t', '-c', sql, `${origin}/${database}`]),
  );
}
