import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import keyvTestSuite from '@keyv/test-suite';
import { isInstalled, startMemcached, startRedis } from '@unstale/testing';
import Keyv from 'keyv';
import { createCacheManager } from 'unstale';
import { createKeyvStore } from 'unstale/keyv';
import * as vitest from 'vitest';

const BACKENDS = [
  { backend: 'transientMemory', software: [] },
  { backend: 'database', software: [] },
  { backend: 'redis', software: ['redis'], start: startRedis, options: ({ url }) => ({ url, timeout: 30 }) },
  {
    backend: 'memcached',
    software: ['memcached'],
    start: startMemcached,
    options: ({ address }) => ({ servers: [address], timeout: 30 }),
  },
];

for (const { backend, software, start, options } of BACKENDS) {
  vitest.describe.runIf(isInstalled(...software))(`Keyv's own suite on ${backend}`, () => {
    let caches;
    vitest.beforeAll(async () => {
      const directory = mkdtempSync(join(tmpdir(), 'unstale-keyv-'));
      const server = await start?.();
      caches = createCacheManager({
        directory,
        cacheConfigurations: { store: { backend, options: options?.(server) } },
      });
      return async () => {
        await caches.close();
        await server?.stop();
        rmSync(directory, { recursive: true });
      };
    });
    keyvTestSuite(vitest, Keyv, () => createKeyvStore(caches.getCache('store')));
  });
}
