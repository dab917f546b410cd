import { createCertificate } from './certificate.js';
import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import { ServerProcess } from './server-process.js';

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
}

/** It stores nothing on disk, so `restart` empties it. */
export async function startRedis({ args = [], password, tls }: RedisServerOptions = {}): Promise<RedisServer> {
  let ca: string | undefined;
  const server = await ServerProcess.start({
    name: 'redis',
    program: programPath('redis', 'redis-server'),
    prepare: async (sandbox) => (ca = tls ? await createCertificate(sandbox) : undefined),
    args: (port) => [
      ...['--bind', LOOPBACK, '--save', '', '--appendonly', 'no'],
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
  return Object.assign(server, {
    url: `${tls ? 'rediss' : 'redis'}://${credentials}${server.address}`,
    ca,
    command: (...words: (string | number)[]) => runRedisCli(server, [...login, ...words]),
  });
}

export function runRedisCli(server: ServerProcess, words: readonly (string | number)[]): Promise<string> {
  const args = ['-h', server.host, '-p', server.port, ...words];
  return server.sandbox.run(programPath('redis', 'redis-cli'), args.map(String));
}
