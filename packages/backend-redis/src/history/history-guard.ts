import { BackendRefusal, UnstaleError, type Clock } from '@unstale/core';
import type { ControlConnection } from '../wire/control-connection.js';
import { CacheHistory, type Command, type WatchedCache } from './cache-history.js';
import { readHistory, UNKNOWN_HISTORY, type ServerHistory } from './server-history.js';
import { WatchedConnection, type HistoryWatcher } from './watched-connection.js';

/** A server that accepts the login and then hangs up on INFO this often is taken for a proxy that lacks the command. */
const MAX_HANG_UPS = 3;
const RENEW_MARKERS_MS = 5000;
/** The new master may not be known at once. */
const SECOND_RECONNECT_MS = 2000;

/** What the guard needs of a topology. */
export interface GuardedServers {
  readonly isSharded: boolean;
  /** Sends a command like any call of a cache. */
  readonly command: Command;
  /** For use while `connection` holds back all calls. What it opens must be closed when `signal` aborts. */
  commandThrough(connection: WatchedConnection, signal: AbortSignal): Command;
  /** Connects to every master. */
  reconnect(): Promise<unknown>;
}

/** Keeps the caches of one topology from reading a replica, or data that may have lost an invalidation. */
export class HistoryGuard implements HistoryWatcher {
  /** Grows whenever caches may have been flushed for a new history. */
  adoptions = 0;
  readonly #servers: GuardedServers;
  readonly #caches = new Set<CacheHistory>();
  /** This process's last write to each history, by its id. */
  readonly #lastWrites = new Map<string, { streamId: string | undefined; at: number }>();
  readonly #renewedAt = new WeakMap<WatchedConnection, number>();
  #hasAnswered = false;

  constructor(
    servers: GuardedServers,
    readonly clock: Clock,
  ) {
    this.#servers = servers;
  }

  get isSharded(): boolean {
    return this.#servers.isSharded;
  }

  /** Returns a function that removes the cache. */
  add(cache: WatchedCache): () => void {
    const history = new CacheHistory(cache, this.isSharded);
    this.#caches.add(history);
    return () => this.#caches.delete(history);
  }

  /** Opens a connection and learns its server's history. Rejects for a replica, except in a Cluster. */
  async connect(open: () => Promise<ControlConnection>): Promise<WatchedConnection> {
    for (let hangUps = 0; ; hangUps++) {
      const control = await open();
      try {
        const history = hangUps < MAX_HANG_UPS ? await readHistory(control) : UNKNOWN_HISTORY;
        this.#hasAnswered ||= history !== UNKNOWN_HISTORY;
        if (!history.isReplica || this.isSharded) return new WatchedConnection(control, history, this);
        throw new BackendRefusal(
          `Redis at ${control.serverName} is a replica, which lags behind invalidations. Connect to the master, or ` +
            'use the "sentinel" option.',
        );
      } catch (error) {
        control.close();
        if (error instanceof UnstaleError || this.#hasAnswered || hangUps === MAX_HANG_UPS) throw error;
      }
    }
  }

  needsPreparing(connection: WatchedConnection): boolean {
    if (connection.history.startedEmpty) return false;
    for (const cache of this.#caches) if (!cache.accepts(connection)) return true;
    return false;
  }

  async prepare(connection: WatchedConnection, signal: AbortSignal): Promise<void> {
    const finished = new AbortController();
    const abort = () => finished.abort(connection.close());
    signal.addEventListener('abort', abort);
    const command = this.#servers.commandThrough(connection, finished.signal);
    const lastLostWrite = this.#lastWriteBefore(connection.history);
    const adopt = async (cache: CacheHistory) => {
      await cache.adopt(connection, lastLostWrite > cache.openedAt ? lastLostWrite : undefined, command);
      this.adoptions++;
      await cache.renew(connection.history.id, command);
    };
    try {
      await Promise.all([...this.#caches].filter((cache) => !cache.accepts(connection)).map(adopt));
    } finally {
      signal.removeEventListener('abort', abort);
      finished.abort();
    }
  }

  onWrite({ id, streamId }: ServerHistory, at: number): void {
    if (id !== undefined) this.#lastWrites.set(id, { streamId, at });
  }

  onActivity(connection: WatchedConnection, at: number): void {
    const { id, startedEmpty } = connection.history;
    if (id === undefined || startedEmpty || at - (this.#renewedAt.get(connection) ?? 0) < RENEW_MARKERS_MS) return;
    this.#renewedAt.set(connection, at);
    // The call that is being sent reports an outage.
    for (const cache of this.#caches) cache.renew(id, this.#servers.command).catch(() => {});
  }

  onChange(connection: WatchedConnection): void {
    for (const { cache } of this.#caches) cache.dropLocalCopies();
    if (connection.writes === 0) return;
    // Its last writes may be lost. Other processes cannot know that, so the flush must not wait for our next call.
    const reconnect = () => void (this.#caches.size > 0 && this.#servers.reconnect().catch(() => {}));
    reconnect();
    this.clock.setTimer(reconnect, SECOND_RECONNECT_MS);
  }

  /** The time of the last write to a server that this one has replaced. */
  #lastWriteBefore({ id, previousStreamId }: ServerHistory): number {
    let last = -Infinity;
    for (const [otherId, { streamId, at }] of this.#lastWrites) {
      if (otherId !== id && (!this.isSharded || streamId === previousStreamId)) last = Math.max(last, at);
    }
    return last;
  }
}
