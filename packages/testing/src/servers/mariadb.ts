import { createCertificate } from './certificate.js';
import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import { ServerProcess } from './server-process.js';
import { asSqlServer, type SqlServer } from './sql-server.js';

const SETTINGS = [
  '--character-set-server=utf8mb4',
  '--collation-server=utf8mb4_general_ci',
  '--default-time-zone=+00:00',
  '--skip-name-resolve',
  '--innodb-buffer-pool-size=64M',
  '--innodb-log-file-size=16M',
  '--innodb-flush-log-at-trx-commit=2',
  '--innodb-flush-method=nosync',
  '--innodb-use-native-aio=0',
  '--innodb-doublewrite=0',
  '--debug-no-sync',
];

export interface MariaDbOptions {
  /** More arguments for `mariadbd`. */
  readonly args?: readonly string[];
  /** Offers TLS, with the self-signed certificate `tls.crt` in the sandbox. */
  readonly tls?: boolean;
}

export async function startMariaDb({ args = [], tls }: MariaDbOptions = {}): Promise<SqlServer> {
  const server = await ServerProcess.start({
    name: 'mariadb',
    program: programPath('mariadb', 'mariadbd'),
    prepare: async (sandbox) => {
      if (tls) await createCertificate(sandbox);
      await sandbox.run(programPath('mariadb', 'mariadb-install-db'), [
        ...['--no-defaults', `--datadir=${sandbox.path('data')}`],
        ...['--auth-root-authentication-method=normal', '--skip-test-db', ...SETTINGS],
      ]);
    },
    args: (port, sandbox) => [
      ...['--no-defaults', `--datadir=${sandbox.path('data')}`, `--socket=${sandbox.path('socket')}`],
      ...[`--bind-address=${LOOPBACK}`, `--port=${port}`, ...SETTINGS, ...args],
      ...(tls ? [`--ssl-cert=${sandbox.path('tls.crt')}`, `--ssl-key=${sandbox.path('tls.key')}`] : []),
    ],
    isReady: (log) => log.includes('ready for connections'),
  });
  return asSqlServer(server, `mysql://root@${server.address}`, (sql, database = 'mysql') =>
    server.sandbox.run(programPath('mariadb', 'mariadb'), [
      ...['--no-defaults', '--default-character-set=utf8mb4', '--batch', '--skip-column-names'],
      ...['-h', server.host, '-P', String(server.port), '-u', 'root', '-e', sql, database],
    ]),
  );
}
