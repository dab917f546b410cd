import { setTimeout as delay } from 'node:timers/promises';
import { until, untilReplicating, type RedisSentinelSet, type RedisServer } from '@unstale/testing';
import type { Fault } from '../scenario.js';

/** Long enough for the workers to make invalidations that are then lost. */
const LOST_MS = 500;

/** Each time, the next of `servers` crashes some time after it has saved. `whenBack` waits for it to serve. */
export function snapshotFault(servers: readonly RedisServer[], whenBack?: () => Promise<void>): Fault {
  let turn = 0;
  return {
    name: 'restarted from an old snapshot',
    async inject() {
      const server = servers[turn++ % servers.length]!;
      await server.command('save');
      await delay(LOST_MS);
      await server.restart();
      await whenBack?.();
    },
  };
}

interface Failover {
  promote(replica: RedisServer): Promise<void>;
  /** Resolves once the old master, restarted, has the data of the new one. */
  rejoin(replica: RedisServer, master: RedisServer): Promise<void>;
}

/** The master dies, its replica takes over without the last writes, and the two swap their roles. */
function failoverFault(pair: readonly RedisServer[], failover: Failover): Fault {
  let [master, replica] = pair as [RedisServer, RedisServer];
  return {
    name: 'failed over to a replica that was behind',
    async inject() {
      await replica.lag();
      await delay(LOST_MS);
      await master.kill();
      await failover.promote(replica);
      await replica.lag(false);
      [master, replica] = [replica, master];
      await replica.restart();
      await failover.rejoin(replica, master);
    },
  };
}

export function sentinelFailover(set: RedisSentinelSet): Fault {
  return failoverFault(set.nodes, {
    async promote(replica) {
      await set.failover();
      for (const sentinel of set.sentinels) {
        const master = () => sentinel.command('sentinel', 'get-master-addr-by-name', set.options.name);
        await until('all sentinels to agree', async () => (await master()).endsWith(`\n${replica.port}`));
      }
    },
    rejoin: (replica, master) => replica.follow(master),
  });
}

export function clusterFailover(pair: readonly RedisServer[]): Fault {
  return failoverFault(pair, {
    promote: (replica) =>
      until('the takeover', async () => (await replica.command('cluster', 'failover', 'takeover')) === 'OK'),
    rejoin: untilReplicating,
  });
}

/** The master becomes a replica while its clients stay connected, takes on older data, and is promoted again. */
export function demotionFault(server: RedisServer, other: RedisServer): Fault {
  return {
    name: 'demoted, and promoted with older data',
    async inject() {
      await other.follow(server);
      await other.command('replicaof', 'no', 'one');
      await delay(LOST_MS);
      // A demotion takes a moment to notice, so the older data arrives after that.
      other.freeze();
      await server.command('replicaof', other.host, other.port);
      await delay(LOST_MS);
      other.thaw();
      await untilReplicating(server);
      await server.command('replicaof', 'no', 'one');
    },
  };
}
