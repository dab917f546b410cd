import { dirname, resolve } from 'node:path';
import { describeValue, isRecord, UnstaleError } from '@unstale/core';
import type { LoadedConfig } from './config.js';

const DEFAULT_DIRECTORY = '.cache/unstale';

/**
 * Resolves relative paths against the file's folder, so that the application and the command reach the same files from
 * any working directory. A value of the wrong type is left for the manager or the database to refuse.
 */
export function resolvePaths(config: Record<string, unknown>, file: string): LoadedConfig {
  const folder = dirname(file);
  const { directory = DEFAULT_DIRECTORY, database } = config;
  const resolved: Record<string, unknown> = {
    ...config,
    directory: typeof directory === 'string' && directory !== '' ? resolve(folder, directory) : directory,
  };
  if (database !== undefined) {
    if (typeof database !== 'string' && !isRecord(database)) {
      throw new UnstaleError(
        'INVALID_CONFIGURATION',
        `"database" in ${file} must be a URL or an object with "url", got ${describeValue(database)}.`,
      );
    }
    resolved.database = resolveConnection(typeof database === 'string' ? { url: database } : database, folder);
  }
  return resolved as unknown as LoadedConfig;
}

function resolveConnection(connection: unknown, folder: string): unknown {
  if (typeof connection === 'string') return resolveUrl(connection, folder);
  if (!isRecord(connection)) return connection;
  const resolved = { ...connection };
  if (typeof connection.url === 'string') resolved.url = resolveUrl(connection.url, folder);
  if (isRecord(connection.connections)) {
    const named = Object.entries(connection.connections);
    resolved.connections = Object.fromEntries(named.map(([name, other]) => [name, resolveConnection(other, folder)]));
  }
  return resolved;
}

function resolveUrl(url: string, folder: string): string {
  const path = /^sqlite:(?:\/\/)?(.+)$/is.exec(url)?.[1];
  return path === undefined || path.startsWith(':memory:') ? url : `sqlite:${resolve(folder, path)}`;
}
