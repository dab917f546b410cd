import type { LoadedConfig } from '@unstale/config';
import { UnstaleError } from '@unstale/core';
import type { Options } from './options.js';

/** The configuration's database, with `--url` in place of its address. */
export function databaseOptions(
  config: LoadedConfig | undefined,
  { url }: Options,
): NonNullable<LoadedConfig['database']> {
  const database = url === undefined ? config?.database : { ...config?.database, url, driver: undefined };
  if (database) return database;
  throw new UnstaleError('INVALID_USAGE', 'Name the database with --url, or as "database" in the configuration.');
}
