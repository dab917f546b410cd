import type { Cache, RunningLoad, TrackedTransaction } from '@unstale/core';
import type { FollowedDatabase } from './followed-database.js';

/** Makes a loader's value a miss whenever following is not current. Wait for this before sending the query. */
export async function dependOnFollowing(
  followed: FollowedDatabase,
  load: RunningLoad,
  caches: Iterable<Cache<unknown>>,
  tables: readonly string[] | 'any',
  transaction: TrackedTransaction | undefined,
): Promise<void> {
  const follower = followed.followerOf();
  // Following cannot begin until open transactions have ended.
  if (!transaction) await follower.whenStarted();
  const tag = follower.tagFor(tables);
  if (tag === undefined) load.preventStoring('untrackable');
  else await load.dependOnTags(caches, [tag], transaction);
}
