import { attempt, chain, together, type MaybePromise, type NotStoredReason } from '@unstale/core';
import type { Load } from '../dependencies/load.js';
import { retentionOf } from '../policy.js';
import { isCurrent, type Entry, type TokenVersions } from '../records/records.js';
import { TokenTable } from '../storage/token-table.js';
import type { Payload } from '../values/payload.js';
import type { FlightContext } from './flight.js';
import type { LeaseHolder } from './lease-holder.js';

/** What a loader returned: `undefined` for a key that has no value. */
export type Loaded = ReadonlyMap<string, Payload | undefined>;

/** The keys that were not stored, each with its reason. */
export type NotStored = Map<string, NotStoredReason>;

/**
 * Stores what may be stored, and ends the lease. Afterwards `load` has all that a loader that receives the values must
 * depend on, also if they were not stored. It never fails.
 */
export function storeLoaded(
  load: Load,
  holder: LeaseHolder,
  { packer, onStored }: FlightContext,
  loaded: Loaded,
): MaybePromise<NotStored> {
  const { source, reads, policy } = load;
  const { storage } = source;
  const now = storage.clock.now();
  const freshUntil = Math.min(now + policy.lifetime, reads.freshUntil);
  const keepUntil = now + retentionOf(freshUntil - now, policy);
  const notStored: NotStored = new Map();
  const stored = new Set<string>();

  const prepare = () => {
    if (holder.ended) reads.refuse('aborted');
    if (reads.refusal) return undefined;
    const finished = together(
      () => holder.ownTokens.finish(keepUntil),
      () => reads.finish(keepUntil),
    );
    return chain(finished, ([versions]) => versions ?? void reads.refuse('invalidated'));
  };

  const entriesOf = (versions: TokenVersions) => {
    const entries = new Map<string, Entry>();
    const dependencies = reads.toDependencies();
    for (const [key, payload] of loaded) {
      const tooLarge = payload && packer.sizeError(key, payload, versions.tagSet, dependencies);
      if (tooLarge) storage.monitor.error(tooLarge);
      if (!payload || payload.unstorable) notStored.set(key, payload ? 'unstorable' : 'undefined');
      else if (tooLarge) notStored.set(key, 'tooLarge');
      else entries.set(key, { payload, versions, dependencies, freshUntil, keepUntil });
    }
    return entries;
  };

  // An entry whose tag was flushed is invalid without this check. It only tells the user so, in the same round trip.
  const checkVersions = (versions: TokenVersions) =>
    attempt(
      () => chain(new TokenTable().fetch(storage, versions.tagSet.tokenKeys), (tokens) => isCurrent(versions, tokens)),
      () => true,
    );

  const store = (versions: TokenVersions | undefined) => {
    const isExpired = reads.freshUntil <= now;
    const refusal = load.isUncommitted ? 'uncommitted' : (reads.refusal ?? (isExpired ? 'expired' : undefined));
    const entries = versions && !refusal ? entriesOf(versions) : undefined;
    const noteStored = (key: string) => {
      stored.add(key);
      onStored(key, entries!.get(key)!);
    };
    const written = together(
      () => holder.end(entries, noteStored),
      () => !entries?.size || checkVersions(versions!),
    );
    return chain(written, ([, isValid]) => {
      const reason = refusal ?? reads.refusal ?? (source.disabled ? 'disabled' : 'invalidated');
      for (const key of load.keys) if (!notStored.has(key) && !(isValid && stored.has(key))) notStored.set(key, reason);
      if (versions) load.own = { versions, freshUntil };
      return notStored;
    });
  };

  const fail = (error: unknown) => {
    storage.monitor.error(error);
    return void reads.refuse('unavailable');
  };
  return chain(attempt(prepare, fail), store);
}
