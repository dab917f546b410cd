import { chain, RecentMap, type MaybePromise } from '@unstale/core';
import { TokenTable } from '../storage/token-table.js';
import type { TokenSource } from './token-source.js';

// A tag is late if it becomes known after its data was read: a tag from `addTags`, or one of a query in a transaction,
// whose snapshot may be older than the query. Its token must then have been taken earlier, on a guess.

/** Tags by cache name. */
export type LateTags = Map<string, Set<string>>;

const HINT_BYTES = 2 ** 22;
const MAX_HINTS = 10_000;

/** The late tags of each key's last load, which the next load will probably have too. */
export class LateTagHints {
  #byKey: RecentMap<string> | undefined;

  remember(keys: Iterable<string>, late: LateTags): void {
    const text = JSON.stringify(Array.from(late, ([cache, tags]) => [cache, [...tags].slice(0, MAX_HINTS)]));
    this.#byKey ??= new RecentMap(HINT_BYTES, (key, tags) => 100 + key.length + tags.length);
    for (const key of keys) this.#byKey.set(key, text);
  }

  tagsFor(keys: Iterable<string>, cache: string): string[] {
    if (!this.#byKey) return [];
    const tags: string[] = [];
    for (const text of new Set(Array.from(keys, (key) => this.#byKey!.get(key)))) {
      if (text === undefined || tags.length >= MAX_HINTS) continue;
      for (const [name, own] of JSON.parse(text) as [string, string[]][]) if (name === cache) tags.push(...own);
    }
    return tags;
  }
}

/** The keys to take before a read whose tags will be late: the flush token, and the tokens of the guessed tags. */
export function earlyKeys({ storage: { keyspace } }: TokenSource, guessedTags: readonly string[]): string[] {
  return [keyspace.flushToken, ...guessedTags.map((tag) => keyspace.tag(tag))];
}

/**
 * Whether none of `keys` was flushed between the reads of `early` and of `current`. For a tag that was not guessed,
 * only the flush token can tell, and that changes with any tag of the cache.
 */
export function wereNotFlushed(
  { storage }: TokenSource,
  keys: readonly string[],
  early: TokenTable,
  current: TokenTable,
): MaybePromise<boolean> {
  const isSame = (key: string, now: TokenTable) => early.idOf(key) !== undefined && early.idOf(key) === now.idOf(key);
  if (keys.every((key) => isSame(key, current))) return true;
  const { flushToken } = storage.keyspace;
  // It is read after the tags' tokens, and a flush deletes it before them, so no flush can fall in between.
  return chain(new TokenTable().fetch(storage, [flushToken]), (latest) => isSame(flushToken, latest));
}
