import {
  type Cache,
  type Clock,
  type Duration,
  type Emitter,
  timedTagsOf,
  type UnstaleError,
  Warnings,
} from '@unstale/core';
import { Follower, type FollowStats, type ChangeSource } from '@unstale/follow';
import { observeFollowing } from '@unstale/telemetry';
import type { DatabaseEvents } from '../api/observation.js';
import { invalidArgument } from '../errors.js';
import { Changes } from '../results/changes.js';
import { Invalidator } from '../results/invalidator.js';
import type { ResultStats } from '../results/result-stats.js';
import { SchemaMarkers } from '../schema-tracking/schema-markers.js';

export interface FollowSettings {
  readonly database: { readonly name: string; readonly tag: string; readonly clock: Clock };
  readonly maxStaleness: Duration;
  readonly source: ChangeSource;
  readonly stats: ResultStats;
  readonly events: Emitter<DatabaseEvents>;
  readonly telemetry?: boolean | undefined;
}

/** Follows one database, once for each result cache: another set of processes may share each of them. */
export class FollowedDatabase {
  readonly #followers = new Map<Cache<unknown>, Follower>();
  readonly #main: Follower;
  readonly #warnings = new Warnings();
  readonly #stopObserving: () => void;

  constructor(
    private readonly settings: FollowSettings,
    resultCache: Cache<unknown>,
  ) {
    this.#main = this.add(resultCache);
    const { telemetry, database } = settings;
    this.#stopObserving = observeFollowing(telemetry, database.name, () => this.stats());
    timedTagsOf(resultCache)!.onClose(() => Promise.resolve(this.#stopObserving()));
  }

  add(cache: Cache<unknown>): Follower {
    const known = this.#followers.get(cache);
    if (known) return known;
    const { database, maxStaleness, source, stats, events } = this.settings;
    const timedTags = timedTagsOf(cache);
    if (!timedTags) throw invalidArgument(`With "follow", cache "${cache.name}" must come from createCacheManager().`);
    const caches = new Set([cache]);
    const invalidator = new Invalidator(caches, new SchemaMarkers(caches), stats, events);
    const follower = new Follower({
      tag: database.tag,
      timedTags,
      maxStaleness,
      ...source,
      newChanges: () => new Changes(database.tag),
      invalidate: (changes) => invalidator.invalidate(database, changes),
      onError: (error) => this.#report(error),
      onUnfollowed: (tables) =>
        follower === this.#main && events.emit('unfollowed', { connection: database.name, tables }),
    });
    this.#followers.set(cache, follower);
    return follower;
  }

  /** The cache's follower. All of them give the same timed tag, so for a loader any one will do. */
  followerOf(cache?: Cache<unknown>): Follower {
    return (cache && this.#followers.get(cache)) ?? this.#main;
  }

  stats(): FollowStats {
    return this.#main.stats();
  }

  async close(): Promise<void> {
    this.#stopObserving();
    await Promise.all(Array.from(this.#followers.values(), (follower) => follower.close()));
  }

  #report(error: UnstaleError): void {
    const { events } = this.settings;
    events.emit('error', { error });
    if (!events.listening.error) this.#warnings.once(error.code, error.message);
  }
}
