import { memcachedBackend } from '@unstale/backend-memcached';
import { redisBackend } from '@unstale/backend-redis';
import type { BackendDefinition } from '@unstale/core';
import { isInstalled, type ServerProcess } from '@unstale/testing';
import { beforeAll, describe } from 'vitest';
import { defineByteStoreCases } from './byte-store-cases.js';
import { NETWORK_BACKENDS, openBackend } from './helpers.js';

const definitions = { redis: redisBackend, memcached: memcachedBackend } as Record<string, BackendDefinition<object>>;

for (const { backend: name, start, optionsFor } of NETWORK_BACKENDS) {
  describe.runIf(isInstalled(name))(`${name} as a byte store`, () => {
    let server: ServerProcess;
    beforeAll(async () => {
      server = await start();
      return () => server.stop();
    });
    const open = () => openBackend(definitions[name]!, optionsFor(server.address));

    defineByteStoreCases(open);
  });
}
