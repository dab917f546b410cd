import type { DatabaseOptions } from '@unstale/dbal';
import type { CacheManagerOptions } from '@unstale/manager';

/** What a configuration file holds: the options of `createCacheManager`, plus `database`. */
export interface UnstaleConfig extends CacheManagerOptions {
  /** The SQL database: a URL, or the options of `createDatabase` without `caches`. Default: none. */
  database?: string | Omit<DatabaseOptions, 'caches'>;
}

/** A configuration with absolute paths, ready for `createCacheManager` and `createDatabase`. */
export interface LoadedConfig extends UnstaleConfig {
  /** The absolute path of the folder for cache files. Default: `.cache/unstale` beside the configuration file. */
  directory: string;
  /** The options for `createDatabase`, if the file names a database. A SQLite path in them is absolute. */
  database?: Omit<DatabaseOptions, 'caches'>;
}

/**
 * Returns `config` unchanged. It gives a configuration file type checking and completion.
 *
 * @example
 * export default defineConfig({ cacheConfigurations: { pages: {} }, database: { url: 'sqlite:site.db' } });
 */
export function defineConfig(config: UnstaleConfig): UnstaleConfig {
  return config;
}
