import { fileURLToPath } from 'node:url';
import { describeValue, UnstaleError } from '@unstale/core';
import type { LoadedConfig } from './config.js';
import { requireConfigFile } from './find-config.js';

/**
 * Reads the configuration file as the `unstale` command does. Relative paths in it start at the file's folder.
 *
 * @param location The file, or the folder from which to search upwards. Default: the working directory.
 * @throws `CONFIG_NOT_FOUND` if there is no file; `CONFIG_UNREADABLE` if it has a syntax error, throws or exports no
 * object; `INVALID_CONFIGURATION` if `database` is neither a URL nor an object.
 * @example
 * const caches = createCacheManager(await loadConfig());
 */
export async function loadConfig(location?: string | URL): Promise<LoadedConfig> {
  const path = location instanceof URL ? fileURLToPath(location) : location;
  if (path !== undefined && typeof path !== 'string') {
    throw new UnstaleError('INVALID_ARGUMENT', `Pass loadConfig a path or a file URL, not ${describeValue(path)}.`);
  }
  const file = requireConfigFile(path);
  const { readConfig } = await import('./read-config.js');
  return readConfig(file);
}
