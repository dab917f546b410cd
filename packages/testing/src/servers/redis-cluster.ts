import { freePort } from './free-port.js';
import { startRedis, untilReplicating, type RedisServer, type RedisServerOptions } from './redis.js';
import { until } from './until.js';

const SLOT_COUNT = 16_384;
const MASTER_COUNT = 3;

export interface RedisCluster {
  readonly nodes: readonly RedisServer[];
  /** For the backend's `cluster` option. */
  readonly addresses: readonly string[];
  /** Resolves once every node serves, as after a restart. */
  whenHealthy(): Promise<void>;
  /** Starts a replica of `master`, and resolves once it has the data and all nodes know it. */
  addReplica(master: RedisServer): Promise<RedisServer>;
  stop(): Promise<void>;
}

/** Three masters. The slots of one stay unserved while it is down, and the others go on. */
export async function startRedisCluster(options: Omit<RedisServerOptions, 'tls'> = {}): Promise<RedisCluster> {
  const busPorts = await Promise.all(Array.from({ length: MASTER_COUNT }, freePort));
  function startNode(busPort: number): Promise<RedisServer> {
    const settings = `--cluster-enabled yes --cluster-port ${busPort} --cluster-require-full-coverage no`;
    const login = options.password === undefined ? [] : ['--masterauth', options.password];
    return startRedis({ ...options, args: [...settings.split(' '), ...login, ...(options.args ?? [])] });
  }
  const nodes = await Promise.all(busPorts.map(startNode));
  const replicas: RedisServer[] = [];
  for (const [index, node] of nodes.entries()) {
    const boundary = (position: number) => Math.floor((position * SLOT_COUNT) / MASTER_COUNT);
    await node.command('cluster', 'addslotsrange', boundary(index), boundary(index + 1) - 1);
    await node.command('cluster', 'set-config-epoch', index + 1);
  }
  for (const [index, node] of nodes.entries()) {
    const busPort = busPorts[index]!;
    for (const other of nodes.slice(index + 1)) await other.command('cluster', 'meet', node.host, node.port, busPort);
  }
  async function whenHealthy(): Promise<void> {
    for (const node of nodes) {
      await until('the Redis Cluster to form', async () => {
        const info = await node.command('cluster', 'info');
        return info.includes('cluster_state:ok') && info.includes(`cluster_slots_ok:${SLOT_COUNT}`);
      });
    }
  }
  await whenHealthy();
  return {
    nodes,
    addresses: nodes.map((node) => node.address),
    whenHealthy,
    async addReplica(master) {
      const busPort = await freePort();
      const replica = await startNode(busPort);
      replicas.push(replica);
      for (const node of nodes) await node.command('cluster', 'meet', replica.host, replica.port, busPort);
      const masterId = await master.command('cluster', 'myid');
      await until(
        'the replica to join',
        async () => (await replica.command('cluster', 'replicate', masterId)) === 'OK',
      );
      await untilReplicating(replica);
      await until('the whole map', async () =>
        (await replica.command('cluster', 'info')).includes(`slots_ok:${SLOT_COUNT}`),
      );
      for (const node of nodes) {
        await until('the replica to be known', async () =>
          (await node.command('cluster', 'nodes')).includes(`slave ${masterId}`),
        );
      }
      return replica;
    },
    stop: async () => void (await Promise.all([...nodes, ...replicas].map((node) => node.stop()))),
  };
}
