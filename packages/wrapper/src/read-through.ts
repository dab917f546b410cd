import { TAGS_ONLY } from '@unstale/core';
import { digest } from '@unstale/dbal';
import type { ReadTags } from '@unstale/invalidation';
import { findTable, type Schema } from '@unstale/sql';
import type { Analysed, Plan } from './analysis.js';
import type { ConnectionView } from './connection-view.js';
import type { Call, Outcome } from './driver.js';
import type { Wrapper } from './wrapper.js';

/** Raise it when a driver's stored answer changes its form. */
const FORMAT = 1;

export interface CachedOutcome {
  readonly outcome: Outcome;
  readonly cache: 'hit' | 'miss';
}

/** Whether `cacheTables` covers the query. A view counts if it is listed, or if all that it reads is. */
export function isListed({ cacheTables }: Wrapper, { query }: Plan, schema: Schema | undefined): boolean {
  if (!cacheTables || !query || query.tables.length === 0) return false;
  if (cacheTables === 'all') return true;
  const covers = (name: string, depth: number): boolean => {
    if (cacheTables.has(name.toLowerCase())) return true;
    const behind = findTable(schema, name)?.reach?.reads ?? [];
    // Views can be defined in a circle.
    return behind.length > 0 && depth < 8 && behind.every((other) => covers(other, depth + 1));
  };
  return query.tables.every((name) => covers(name, 0));
}

/** Answers from the cache, or runs the query and stores its answer. With `undefined`, the query has yet to be sent. */
export async function readThrough(
  wrapper: Wrapper,
  view: ConnectionView,
  call: Call,
  plan: Plan,
  analysed: Analysed,
): Promise<CachedOutcome | undefined> {
  const { identity, known } = view;
  const text = call.cacheKey();
  if (text === undefined) return undefined;
  const key = `answer:${FORMAT}:${digest(identity + known!.fingerprint + text)}`;
  let loading: Promise<Outcome | undefined> | undefined;
  let isOver = false;
  const run = async () => {
    // The tokens are taken, so DDL that is announced after this check also invalidates the entry.
    await view.refresh();
    const unchanged = view.known?.scope === known!.scope && view.identity === identity && !view.mustNotStore;
    return unchanged ? call.send(plan, analysed.values, true) : undefined;
  };
  // The connection is ours only until this function returns, so no load may start later or run in the background.
  const load = async () => {
    const outcome = isOver ? undefined : await (loading ??= run());
    return view.stateIsCertain ? outcome?.answer : undefined;
  };
  const tags = wrapper.tags.ofRead(analysed, plan.reads as ReadTags);
  let answer: unknown;
  try {
    const options = { tags, staleWhileRevalidate: 0, staleIfError: 0, [TAGS_ONLY]: true };
    answer = await wrapper.cache.getOrSet(key, load, options);
  } catch (error) {
    wrapper.report(error);
    if (call.caller.active?.tracked) call.caller.active.load.preventStoring('untrackable');
  }
  isOver = true;
  const loaded = loading && (await loading);
  if (loaded) return { outcome: loaded, cache: 'miss' };
  return answer === undefined ? undefined : { outcome: await call.replay(answer), cache: 'hit' };
}
