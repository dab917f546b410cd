import { defineBackendSuite, isInstalled, startMemcached, type MemcachedServer } from '@unstale/testing';
import { beforeAll, describe, test } from 'vitest';
import { TIMEOUT } from '../../../test/network/helpers.js';

describe.runIf(isInstalled('memcached')).each([1, 3])('%i memcached', (count) => {
  let servers: MemcachedServer[];
  beforeAll(async () => {
    servers = await Promise.all(Array.from({ length: count }, () => startMemcached()));
    return () => Promise.all(servers.map((server) => server.stop()));
  });
  const options = () => ({ servers: servers.map((server) => server.address), timeout: TIMEOUT });
  defineBackendSuite({ test, configuration: () => ({ backend: 'memcached', options: options() }) });
});
