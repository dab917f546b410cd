import { loadConfig, requireConfigFile } from '@unstale/config';
import { didYouMean, UnstaleError } from '@unstale/core';
import { type CacheDescription, type CacheManager, createCacheManager } from '@unstale/manager';
import type { Report } from '../output/report.js';
import { runAndClose } from './run-and-close.js';
import type { Options } from './options.js';

export const IN_OTHER_PROCESS = "it lives in another process's memory and cannot be reached from here";

export const isInProcess = ({ backend }: CacheDescription) => backend === 'transientMemory';

export async function withCaches(
  options: Options,
  work: (caches: CacheManager, origin: { config: string; directory: string }) => Promise<Report>,
): Promise<Report> {
  const file = requireConfigFile(options.config);
  const config = await loadConfig(file);
  const caches = createCacheManager(config);
  return runAndClose(caches, () => work(caches, { config: file, directory: config.directory }));
}

export function groupsOf({ group = [], groups = [] }: Options): string[] {
  return [...new Set([...group, ...groups])];
}

/**
 * The caches with one of the names or in one of the groups; all if neither is given. An unknown name or group throws.
 */
export function selectCaches(caches: CacheManager, names: readonly string[], groups: readonly string[]) {
  const all = caches.describe();
  requireKnown(names, caches.cacheNames(), 'NO_SUCH_CACHE', 'cache');
  requireKnown(groups, ['all', ...all.flatMap((cache) => cache.groups)], 'NO_SUCH_GROUP', 'group');
  if (names.length + groups.length === 0 || groups.includes('all')) return all;
  return all.filter((cache) => names.includes(cache.name) || cache.groups.some((group) => groups.includes(group)));
}

function requireKnown(wanted: readonly string[], known: readonly string[], code: string, noun: string): void {
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || ` Use one of: ${[...new Set(known)].join(', ')}.`;
  throw new UnstaleError(code, `There is no ${noun} "${unknown}".${hint}`);
}
