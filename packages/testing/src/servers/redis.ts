import { createCertificate } from './certificate.js';
import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import { ServerProcess } from './server-process.js';
import { until } from './until.js';

export interface RedisServerOptions {
  /** More arguments for `redis-server`, such as `['--maxmemory', '4mb']`. */
  readonly args?: readonly string[];
  readonly password?: string;
  /** Accept only TLS, with a self-signed certificate. */
  readonly tls?: boolean;
}

export interface RedisServer extends ServerProcess {
  readonly url: string;
  /** With `tls`: the certificate to trust. */
  readonly ca: string | undefined;
  /** Runs one command through `redis-cli` and returns what it printed. */
  command(...words: (string | number)[]): Promise<string>;
  /** Makes it a replica of `master`, and resolves once it has that server's data. */
  follow(master: RedisServer): Promise<void>;
  /** Makes a replica miss its master's writes, or with `false` lets it catch up. */
  lag(isLagging?: boolean): Promise<void>;
}

/** It stores nothing on disk, so `restart` empties it, or takes it back to the last SAVE. */
export async function startRedis({ args = [], password, tls }: RedisServerOptions = {}): Promise<RedisServer> {
  let ca: string | undefined;
  const server = await ServerProcess.start({
    name: 'redis',
    program: programPath('redis', 'redis-server'),
    prepare: async (sandbox) => (ca = tls ? await createCertificate(sandbox) : undefined),
    args: (port) => [
      ...['--bind', LOOPBACK, '--save', '', '--appendonly', 'no', '--repl-diskless-sync-delay', '0'],
      ...(tls ? `--port 0 --tls-port ${port}` : `--port ${port}`).split(' '),
      ...(tls ? '--tls-cert-file tls.crt --tls-key-file tls.key --tls-auth-clients no'.split(' ') : []),
      ...(password === undefined ? [] : ['--requirepass', password]),
      ...args,
    ],
    isReady: (log) => log.includes('Ready to accept connections'),
  });
  const credentials = password === undefined ? '' : `:${encodeURIComponent(password)}@`;
  const login = [
    ...(tls ? ['--tls', '--cacert', 'tls.crt'] : []),
    ...(password === undefined ? [] : ['--no-auth-warning', '-a', password]),
  ];
  const command = (...words: (string | number)[]) => runRedisCli(server, [...login, ...words]);
  return Object.assign(server, {
    url: `${tls ? 'rediss' : 'redis'}://${credentials}${server.address}`,
    ca,
    command,
    async follow(master: RedisServer) {
      await command('replicaof', master.host, master.port);
      await untilReplicating({ command });
    },
    async lag(isLagging = true) {
      // With a wrong user it cannot connect again.
      await command('config', 'set', 'masteruser', isLagging ? 'nobody' : '');
      await command('config', 'set', 'masterauth', password ?? (isLagging ? 'none' : ''));
      if (isLagging) await command('client', 'kill', 'type', 'master');
    },
  });
}

export function untilReplicating(replica: Pick<RedisServer, 'command'>): Promise<void> {
  return until('the replica', async () => (await replica.command('info', 'replication')).includes('link_status:up'));
}

export function runRedisCli(server: ServerProcess, words: readonly (string | number)[]): Promise<string> {
  const args = ['-h', server.host, '-p', server.port, ...words];
  return server.sandbox.run(programPath('redis', 'redis-cli'), args.map(String));
}
