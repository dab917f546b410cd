import { checkFields, type FieldRules, isRecord, rules, TAGS_ONLY, UnstaleError, untracked } from '@unstale/core';
import type { ResultCacheOptions } from '../api/database.js';
import type { DataSource } from '../connections/data-source.js';
import type { Context } from '../context.js';
import { invalidArgument } from '../errors.js';
import type { Outcome } from '../statements/outcome.js';
import { preventStoring } from './dependencies.js';
import { resultKey } from './result-key.js';

export const CACHE_RULE = {
  expected: 'true, false or an object of loading options',
  test: (value: unknown) => typeof value === 'boolean' || isRecord(value),
};

const CACHE_FIELDS: FieldRules = {
  tags: rules.texts,
  lifetime: rules.seconds,
  staleWhileRevalidate: rules.seconds,
  staleIfError: rules.seconds,
  timeout: rules.timeout,
  in: rules.object,
};

export interface CachedRead {
  readonly dataSource: DataSource;
  /** The statement's own key. */
  readonly key: string;
  readonly values: readonly unknown[];
  /** With the tables behind views. */
  readonly tables: readonly string[];
  readonly tags: readonly string[];
  readonly toObjects?: Outcome['toObjects'];
  /** Reads the rows from the database. */
  readonly load: () => Promise<LoadedRows>;
}

export interface LoadedRows {
  readonly outcome: Outcome;
  /** False if the schema has changed since `key` and `tags` were worked out, as those may then be incomplete. */
  readonly storable: boolean;
}

type Stored = Pick<Outcome, 'columns' | 'rows'>;

/** A call's `cache` option, checked and with its cache filled in; `undefined` when it asks for none. */
export function readCacheOption(
  context: Context,
  option: boolean | ResultCacheOptions | undefined,
): ResultCacheOptions | undefined {
  if (!option) return undefined;
  const options = option === true ? {} : option;
  if (option !== true) checkFields(option, CACHE_FIELDS, 'the "cache" option', 'INVALID_ARGUMENT');
  const cache = options.in ?? context.resultCache;
  if (!cache) {
    throw new UnstaleError(
      'RESULT_CACHE_MISSING',
      'This query asks for cached rows, but the database has no result cache. Add it to the options:\n' +
        "  createDatabase({ url, caches, resultCache: 'queries' })\n" +
        'where caches = createCacheManager({ cacheConfigurations: { queries: {} } }).',
    );
  }
  if (!context.invalidator.caches.has(cache)) {
    throw invalidArgument(`Writes do not invalidate cache "${cache.name}". Call db.addResultCache(cache) at start-up.`);
  }
  return { ...options, in: cache };
}

/** Gives the cached rows, or loads and stores them. A cache failure after the rows were loaded is only reported. */
export async function readThrough(
  { invalidator, callerTransactions, followed }: Context,
  caching: ResultCacheOptions,
  read: CachedRead,
): Promise<Outcome> {
  const { in: cache, tags: ownTags = [], ...options } = caching;
  const { dataSource, values } = read;
  const follower = followed.get(dataSource)?.followerOf(cache);
  const starting = follower?.whenStarted();
  if (starting) await starting;
  const timedTag = follower ? follower.tagFor(read.tables) : '';
  if (timedTag === undefined) {
    preventStoring();
    return { ...(await read.load()).outcome, cache: 'uncached' };
  }
  // These tags are in the key, or an entry that was stored without them would outlive their flush.
  const key = resultKey(dataSource, read.key + timedTag, ownTags.length > 0 ? [values, ownTags.toSorted()] : [values]);
  let loaded: Outcome | undefined;
  const load = async (): Promise<Stored | undefined> => {
    const { outcome, storable } = await read.load();
    loaded = outcome;
    return storable ? { columns: outcome.columns, rows: outcome.rows } : undefined;
  };
  const tags = ownTags.length > 0 || timedTag ? read.tags.concat(timedTag || [], ownTags) : read.tags;
  const loadOptions = { ...options, tags, [TAGS_ONLY]: true };
  try {
    // If the caller's own transaction holds the only connection, its load may deadlock. Other callers must not join
    // that load.
    const found = callerTransactions.holderOf(dataSource)
      ? untracked(() => cache!.get(key)).finally(preventStoring)
      : cache!.getOrSet(key, load, loadOptions);
    const stored = (await found) as Stored | undefined;
    if (stored)
      return { columns: stored.columns, rows: stored.rows, toObjects: read.toObjects, cache: loaded ? 'miss' : 'hit' };
  } catch (error) {
    if (!loaded) throw error;
    invalidator.report(error);
  }
  preventStoring();
  return { ...(loaded ?? (await read.load()).outcome), cache: 'miss' };
}
