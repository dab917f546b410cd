import { databaseBackend } from '@unstale/backend-database';
import { memcachedBackend } from '@unstale/backend-memcached';
import { memoryBackend, nullBackend } from '@unstale/backend-memory';
import { redisBackend } from '@unstale/backend-redis';
import type { BackendDefinition } from '@unstale/core';
import type { BackendName } from './options.js';

export const BACKENDS: Readonly<Record<BackendName, BackendDefinition<object, object>>> = {
  database: databaseBackend,
  transientMemory: memoryBackend,
  memcached: memcachedBackend,
  redis: redisBackend,
  null: nullBackend,
};
