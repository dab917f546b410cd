export type { DatabaseBackendOptions } from '@unstale/backend-database';
export type { MemcachedOptions } from '@unstale/backend-memcached';
export type { MemoryOptions } from '@unstale/backend-memory';
export type { RedisOptions } from '@unstale/backend-redis';
export type { LocalOptions } from '@unstale/frontends';
export { createCacheManager, type CacheManager } from './cache-manager.js';
export type { CacheDescription, SettingSource } from './configuration.js';
export { defineExtension, type Extension } from './extension.js';
export type { BackendName, CacheConfiguration, CacheConfigurations, CacheManagerOptions } from './options.js';
