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
  Codec,
  Duration,
  Dependency,
  Loader,
  LoaderContext,
  LoadOptions,
  NotStoredReason,
  SetEntry,
  SetOptions,
  WrapOptions,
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
