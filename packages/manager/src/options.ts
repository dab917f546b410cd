import type { DatabaseBackendOptions } from '@unstale/backend-database';
import type { MemcachedOptions } from '@unstale/backend-memcached';
import type { MemoryOptions } from '@unstale/backend-memory';
import type { RedisOptions } from '@unstale/backend-redis';
import type { BackendFactory, Clock, Codec, Duration } from '@unstale/core';
import type { FrontendName, LocalOptions } from '@unstale/frontends';
import type { Extension } from './extension.js';

interface OptionsByBackend {
  /** The options of the SQLite cache file. */
  database: DatabaseBackendOptions;
  /** The options of the in-process memory backend. */
  transientMemory: MemoryOptions;
  /** The options of the memcached backend. */
  memcached: MemcachedOptions;
  /** The options of the Redis backend. */
  redis: RedisOptions;
  /** The backend that stores nothing has no options. */
  null: Record<string, never>;
}

/** The built-in backends. */
export type BackendName = keyof OptionsByBackend;

/** The settings that a cache has on any backend. */
export interface CacheSettings {
  /** `'string'` refuses every other kind of value. Default: `'variable'`. */
  frontend?: FrontendName;
  /** Groups that can be flushed or warmed up together. Every cache is also in `all`. */
  groups?: readonly string[];
  /** The lifetime of entries that give none; 0 is unlimited. Default: one hour. */
  defaultLifetime?: Duration;
  /** Compresses values of 256 bytes or more. Default: `false`. */
  compression?: boolean;
  /** Keeps copies in this process, before a shared backend. Default: `false`. */
  local?: LocalOptions | false;
}

type BackendChoice =
  | {
      [Name in BackendName]: {
        /** Where entries are kept. Default: `'database'`. */
        backend: Name;
        /** The options of that backend. */
        options?: OptionsByBackend[Name];
      };
    }[BackendName]
  | {
      /** Creates your own backend. */
      backend: BackendFactory;
      /** Passed on to the factory. */
      options?: Record<string, unknown>;
    }
  | {
      /** Left out, it is the extension's backend, or else `'database'`. */
      backend?: undefined;
      /** The options of that backend. */
      options?: Partial<OptionsByBackend[BackendName]>;
    };

/** The settings of one cache. `{}` keeps its entries in a SQLite file for an hour. */
export type CacheConfiguration = CacheSettings & BackendChoice;

/** Cache settings by cache name. */
export type CacheConfigurations = Readonly<Record<string, CacheConfiguration>>;

/** The options of `createCacheManager`. */
export interface CacheManagerOptions {
  /** Holds the database backend's file. Default: `.cache/unstale`. */
  directory?: string;
  /** Extensions whose caches are registered. Default: none. */
  extensions?: readonly Extension[];
  /** Cache settings by name. They override an extension's defaults, field by field. */
  cacheConfigurations?: CacheConfigurations;
  /** Keeps instances of these classes in values. Each name is stored with its data. Default: none. */
  codecs?: Readonly<Record<string, Codec>>;
  /** Keeps the keys of applications on one server apart. Default: none. */
  prefix?: string;
  /** Authenticates stored entries: one that was not written with it is a miss. Default: none. */
  secret?: string;
  /** Puts keys and tags into events and spans. They may hold personal data. Default: `false`. */
  includeKeys?: boolean;
  /** With `false`, a loaded value depends on its own tags alone, not on what its loader read. Default: `true`. */
  trackDependencies?: boolean;
  /** OpenTelemetry spans and metrics. Default: on when an OpenTelemetry SDK is registered. */
  telemetry?: boolean;
  /** The source of time, for tests. Default: the system's. */
  clock?: Clock;
}
