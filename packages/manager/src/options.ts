import type { DatabaseBackendOptions } from '@unstale/backend-database';
import type { MemcachedOptions } from '@unstale/backend-memcached';
import type { MemoryOptions } from '@unstale/backend-memory';
import type { RedisOptions } from '@unstale/backend-redis';
import type { BackendFactory, Clock } from '@unstale/core';
import type { FrontendName, LocalOptions } from '@unstale/frontends';
import type { Extension } from './extension.js';

interface OptionsByBackend {
  database: DatabaseBackendOptions;
  transientMemory: MemoryOptions;
  memcached: MemcachedOptions;
  redis: RedisOptions;
  null: Record<string, never>;
}

export type BackendName = keyof OptionsByBackend;

export interface CacheSettings {
  /** Default: `'variable'`. */
  frontend?: FrontendName;
  /** Every cache is also in `all`. */
  groups?: readonly string[];
  /** Seconds; 0 is unlimited. Default: 3600. */
  defaultLifetime?: number;
  compression?: boolean;
  /** An in-process layer before a shared backend. */
  local?: LocalOptions | false;
}

type BackendChoice =
  | { [Name in BackendName]: { backend: Name; options?: OptionsByBackend[Name] } }[BackendName]
  | { backend: BackendFactory; options?: Record<string, unknown> }
  // The backend is the extension's, or the default.
  | { backend?: undefined; options?: Partial<OptionsByBackend[BackendName]> };

export type CacheConfiguration = CacheSettings & BackendChoice;

export type CacheConfigurations = Readonly<Record<string, CacheConfiguration>>;

export interface CacheManagerOptions {
  /** Holds the database backend's file. Default: `.cache/unstale`. */
  directory?: string;
  extensions?: readonly Extension[];
  /** The administrator's word: it wins over an extension's, field by field. */
  cacheConfigurations?: CacheConfigurations;
  /** Keeps applications on one server apart. */
  prefix?: string;
  /** Authenticates stored entries: one that was not written with it is a miss. */
  secret?: string;
  /** Puts keys and tags into events and spans. */
  includeKeys?: boolean;
  /** Default: on when an OpenTelemetry SDK is registered. */
  telemetry?: boolean;
  clock?: Clock;
}
