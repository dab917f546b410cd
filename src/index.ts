export { defineConfig, loadConfig, type LoadedConfig, type UnstaleConfig } from '@unstale/config';
export { UnstaleError } from '@unstale/core';
export type {
  Backend,
  BackendContext,
  BackendFactory,
  BackendScan,
  BackendSwap,
  BackendWrite,
  BatchLoader,
  Cache,
  CacheEvents,
  CacheStats,
  Clock,
  Loader,
  LoaderContext,
  LoadOptions,
  SetEntry,
  SetOptions,
} from '@unstale/core';
export { createCacheManager, defineExtension } from '@unstale/manager';
export type {
  CacheConfiguration,
  CacheConfigurations,
  CacheDescription,
  CacheManager,
  CacheManagerOptions,
  Extension,
} from '@unstale/manager';
