import type { DatabaseOptions } from '@unstale/dbal';
import type { CacheManagerOptions } from '@unstale/manager';

/** What a configuration file holds: the options of `createCacheManager`, plus `database`. */
export interface UnstaleConfig extends CacheManagerOptions {
  /** A URL, or the options of `createDatabase` without `caches`. */
  database?: string | Omit<DatabaseOptions, 'caches'>;
}

/** A configuration with absolute paths, ready for `createCacheManager` and `createDatabase`. */
export interface LoadedConfig extends UnstaleConfig {
  directory: string;
  database?: Omit<DatabaseOptions, 'caches'>;
}

/**
 * Gives a configuration file its types.
 *
 * @example
 * export default defineConfig({ cacheConfigurations: { pages: {} }, database: { url: 'sqlite:site.db' } });
 */
export function defineConfig(config: UnstaleConfig): UnstaleConfig {
  return config;
}
