import { performance } from 'node:perf_hooks';
import { UnstaleError } from '@unstale/core';
import { ignoreRefusal } from '../wire/refusal.js';
import type { Reply } from '../wire/reply-parser.js';
import type { Argument } from '../wire/request-writer.js';
import type { WatchedConnection } from './watched-connection.js';

const MARKER_VERSION = 1;
const MARKER_LIFETIME_MS = 90 * 24 * 60 * 60 * 1000;

/** Sends one command to the server that holds its key. */
export type Command = (name: string, args: readonly [key: string, ...Argument[]]) => Promise<Reply>;

export interface WatchedCache {
  /** The start of the cache's keys, with any `keyPrefix`. */
  readonly namespace: string;
  /** The key whose deletion flushes the cache. */
  readonly cacheToken: string;
  readonly reportError: (error: unknown) => void;
  readonly dropLocalCopies: () => void;
}

/**
 * Flushes one cache once for each new history of a server. A marker tells the other processes that this has been done.
 * Its key is `<namespace>~h{<cache token>}<history id>`, so it lives on the same node of a Cluster as the token, and its
 * value is `<version> <time of the flush on that server's clock>`.
 */
export class CacheHistory {
  readonly openedAt = performance.now();
  /** The markers' values, by history id. */
  readonly #markers = new Map<string, string>();
  #hasReportedUnknown = false;

  constructor(
    readonly cache: WatchedCache,
    private readonly isSharded: boolean,
  ) {}

  /** Whether nothing is left to do before the cache uses this connection. */
  accepts({ history }: WatchedConnection): boolean {
    if (history.id === undefined) return this.#hasReportedUnknown;
    return history.startedEmpty || history.isReplica || this.#markers.has(history.id);
  }

  /**
   * @param lastLostWrite The `performance.now()` of this process's last write to a server that this one has replaced. If
   * the cache was flushed before that, the write may have been an invalidation that no other process has seen.
   */
  async adopt(connection: WatchedConnection, lastLostWrite: number | undefined, command: Command): Promise<void> {
    const { history, clock, serverName } = connection;
    if (history.id === undefined) return this.#reportUnknown(serverName);
    const [stored] = (await command('mget', [this.#keyOf(history.id)])) as [Buffer | undefined];
    let marker = stored?.toString() ?? '';
    const [version, flushedAt] = marker.split(' ').map(Number);
    const neededAt = lastLostWrite === undefined ? 0 : clock.toLatestServerTime(lastLostWrite);
    if (version !== MARKER_VERSION || !(flushedAt! >= neededAt)) {
      marker = `${MARKER_VERSION} ${clock.toServerTime(performance.now())}`;
      const deleted = await command('del', [this.cache.cacheToken]);
      if (deleted === 1) this.#reportFlush(serverName);
    }
    if (!this.isSharded) this.#markers.clear();
    this.#markers.set(history.id, marker);
    this.cache.dropLocalCopies();
  }

  /** Writes the marker. Doing so again keeps it from expiring or being evicted, which would cost a needless flush. */
  async renew(historyId: string | undefined, command: Command): Promise<void> {
    const marker = historyId && this.#markers.get(historyId);
    if (!marker) return;
    // A full server refuses the marker, but can still be read.
    await command('set', [this.#keyOf(historyId), marker, 'px', MARKER_LIFETIME_MS]).catch(ignoreRefusal(/^/));
  }

  #keyOf(historyId: string): string {
    return `${this.cache.namespace}~h{${this.cache.cacheToken}}${historyId}`;
  }

  #reportFlush(serverName: string): void {
    const message =
      `Redis at ${serverName} has restarted from a file or taken over from another server, so it may have lost ` +
      'invalidations. The cache was flushed, and works as usual.';
    this.cache.reportError(new UnstaleError('HISTORY_CHANGED', message));
  }

  #reportUnknown(serverName: string): void {
    this.#hasReportedUnknown = true;
    const message =
      `Redis at ${serverName} does not tell whether it has restarted from a file or failed over, either of which can ` +
      'bring invalidated values back. Allow this user the INFO command, or flush the caches after each such event.';
    this.cache.reportError(new UnstaleError('HISTORY_UNKNOWN', message));
  }
}
