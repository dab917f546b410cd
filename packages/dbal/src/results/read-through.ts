import { checkFields, type FieldRules, isRecord, rules, UnstaleError } from '@unstale/core';
import type { ResultCacheOptions } from '../api/database.js';
import type { Link } from '../connections/link.js';
import type { Context } from '../context.js';
import { invalidArgument } from '../errors.js';
import type { Outcome } from '../statements/outcome.js';
import { resultKey, tagsOf } from './result-key.js';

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
  readonly link: Link;
  /** The statement's own key. */
  readonly key: string;
  readonly values: readonly unknown[];
  readonly tables: readonly string[];
  readonly toObjects?: Outcome['toObjects'];
  readonly run: () => Promise<Outcome>;
  /** Whether the run still used the statement that `key` and `tables` came from. */
  readonly isCurrent: () => boolean;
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

export async function readThrough(
  { invalidator, ambient }: Context,
  caching: ResultCacheOptions,
  read: CachedRead,
): Promise<Outcome> {
  const { in: cache, tags: ownTags = [], ...options } = caching;
  const { link, tables, values } = read;
  // The caller's tags are in the key, or an entry that was stored without them would outlive their flush.
  const key = resultKey(link, read.key, ownTags.length > 0 ? [values, ownTags.toSorted()] : [values]);
  let loaded: Outcome | undefined;
  const load = async (): Promise<Stored | undefined> => {
    const { columns, rows } = (loaded = await read.run());
    return read.isCurrent() ? { columns, rows } : undefined;
  };
  const tags = [link.tag, ...tagsOf(link, tables), ...ownTags];
  try {
    // A caller whose own transaction is in the way shares no load: its deadlock would be everyone's.
    const found = ambient.holderOf(link) ? cache!.get(key) : cache!.getOrSet(key, load, { ...options, tags });
    const stored = (await found) as Stored | undefined;
    if (stored)
      return { columns: stored.columns, rows: stored.rows, toObjects: read.toObjects, cache: loaded ? 'miss' : 'hit' };
  } catch (error) {
    if (!loaded) throw error;
    invalidator.report(error);
  }
  return { ...(loaded ?? (await read.run())), cache: 'miss' };
}
