export { defineConfig, loadConfig, type LoadedConfig, type UnstaleConfig } from '@unstale/config';
export { UnstaleError, untracked } from '@unstale/core';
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
  Dependency,
  Loader,
  LoaderContext,
  LoadOptions,
  NotStoredReason,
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
