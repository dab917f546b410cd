import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import { runRedisCli, startRedis, untilReplicating, type RedisServer } from './redis.js';
import { ServerProcess } from './server-process.js';
import { until } from './until.js';

const NAME = 'unstale';

export interface RedisSentinelSet {
  /** For the backend's `sentinel` option. */
  readonly options: { readonly name: string; readonly servers: readonly string[] };
  readonly sentinels: readonly (ServerProcess & Pick<RedisServer, 'command'>)[];
  /** The first master, then its replica. */
  readonly nodes: readonly RedisServer[];
  /** The node that the first sentinel takes for the master. */
  master(): Promise<RedisServer>;
  /** Has the first sentinel promote the replica, and resolves once it has announced that. */
  failover(): Promise<void>;
  stop(): Promise<void>;
}

/** A master, a replica and three sentinels. They fail over only when told to, so a stalled machine changes nothing. */
export async function startRedisSentinel({ password }: { password?: string } = {}): Promise<RedisSentinelSet> {
  const args = password === undefined ? [] : ['--masterauth', password];
  const first = await startRedis({ password, args });
  const replica = await startRedis({ password, args: [...args, '--replicaof', first.host, String(first.port)] });
  const nodes = [first, replica];
  await untilReplicating(replica);

  const settings = (port: number) => `bind ${LOOPBACK}
port ${port}
sentinel monitor ${NAME} ${first.host} ${first.port} 2
sentinel down-after-milliseconds ${NAME} 600000
${password === undefined ? '' : `sentinel auth-pass ${NAME} ${JSON.stringify(password)}`}
`;
  const startSentinel = () =>
    ServerProcess.start({
      name: 'sentinel',
      program: programPath('redis', 'redis-server'),
      args: (port, sandbox) => [sandbox.write('sentinel.conf', settings(port)), '--sentinel'],
      isReady: (log) => log.includes('+monitor'),
    }).then((server) =>
      Object.assign(server, { command: (...words: (string | number)[]) => runRedisCli(server, words) }),
    );
  const sentinels = await Promise.all([startSentinel(), startSentinel(), startSentinel()]);
  const ask = (command: string) => sentinels[0].command('sentinel', command, NAME);

  async function master(): Promise<RedisServer> {
    const port = Number(/^port\s+(\d+)/m.exec(await ask('master'))?.[1]);
    return nodes.find((node) => node.port === port)!;
  }
  return {
    options: { name: NAME, servers: sentinels.map((sentinel) => sentinel.address) },
    sentinels,
    nodes,
    master,
    async failover() {
      const before = await master();
      await until('a replica fit for promotion', async () => (await ask('failover')) === 'OK');
      await until('the failover', async () => (await master()) !== before);
    },
    stop: async () => void (await Promise.all([...sentinels, ...nodes].map((server) => server.stop()))),
  };
}
