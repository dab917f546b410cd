import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, cpus, loadavg, release, totalmem, type } from 'node:os';
import { join } from 'node:path';

export interface Machine {
  readonly processor: string;
  readonly cores: number;
  readonly memoryBytes: number;
  readonly system: string;
  readonly node: string;
  /** The one-minute load average before the run. Near the number of cores, the figures are not to be trusted. */
  readonly load: number;
  readonly versions: Readonly<Record<string, string>>;
}

const LIBRARIES = [
  ...['lru-cache', 'cache-manager', 'keyv', '@keyv/redis', '@keyv/memcache', 'bentocache', 'kysely', 'knex'],
  ...['node-sql-parser', 'ioredis', 'memjs', 'better-sqlite3', 'pg', 'mysql2'],
];

function versionOf(library: string): string {
  // Looked up by hand, as many packages do not export their package.json.
  const folders = createRequire(import.meta.url).resolve.paths(library) ?? [];
  const manifest = folders.map((folder) => join(folder, library, 'package.json')).find((path) => existsSync(path));
  return manifest ? (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version : 'not installed';
}

export function describeMachine(): Machine {
  return {
    processor: cpus()[0]?.model.trim() ?? 'unknown processor',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    system: `${type()} ${release().split('-')[0]} ${process.arch}`,
    node: process.versions.node,
    load: loadavg()[0]!,
    versions: Object.fromEntries(LIBRARIES.map((library) => [library, versionOf(library)])),
  };
}
