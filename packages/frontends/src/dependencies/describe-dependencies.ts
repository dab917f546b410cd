import type { Dependency } from '@unstale/core';
import { NAMES } from '../records/keyspace.js';
import type { Entry } from '../records/records.js';

/** An entry's own tags and what its loader read, each once. */
export function describeDependencies(cache: string, { versions, dependencies }: Entry): Dependency[] {
  const own = { cache, names: versions.tagSet.tokensIn(NAMES) };
  const described = new Map<string, Dependency>();
  for (const group of [own, ...(dependencies?.list.groups ?? [])]) {
    for (const name of group.names) {
      described.set(JSON.stringify([group.cache, name]), { cache: group.cache, ...describeToken(name) });
    }
  }
  return [...described.values()];
}

function describeToken(name: string): Omit<Dependency, 'cache'> {
  if (!NAMES.isToken(name)) return { kind: 'missingKey', name: keyOf(name) };
  if (NAMES.isTagToken(name)) return { kind: 'tag', name: name[1] === 't' ? name.slice(2) : parseText(name) };
  if (name === NAMES.cacheToken) return { kind: 'cache' };
  if (name === NAMES.flushToken) return { kind: 'anyTag' };
  return name === NAMES.writeToken ? { kind: 'anyWrite' } : { kind: 'key', name: keyOf(name.slice(2)) };
}

const keyOf = (entryName: string) => (entryName[0] === '~' ? parseText(entryName) : entryName);
const parseText = (name: string) => JSON.parse(name.slice(2)) as string;
