import type { RedisOptions } from '@unstale/backend-redis';
import { defineBackendSuite, isInstalled, startRedis, startRedisCluster, startRedisSentinel } from '@unstale/testing';
import { beforeAll, describe, test } from 'vitest';
import { TIMEOUT } from '../../../test/network/helpers.js';

function enrol<Servers extends { stop(): Promise<void> }>(
  name: string,
  start: () => Promise<Servers>,
  optionsFor: (servers: Servers) => RedisOptions,
) {
  describe.runIf(isInstalled('redis'))(name, () => {
    let servers: Servers;
    beforeAll(async () => {
      servers = await start();
      return () => servers.stop();
    });
    const configuration = () => ({ backend: 'redis', options: { ...optionsFor(servers), timeout: TIMEOUT } }) as const;
    defineBackendSuite({ test, configuration });
  });
}

enrol('one server', startRedis, ({ url }) => ({ url }));
enrol('a Cluster', startRedisCluster, ({ addresses }) => ({ cluster: addresses }));
enrol('a Sentinel set', startRedisSentinel, ({ options }) => ({ sentinel: options }));
