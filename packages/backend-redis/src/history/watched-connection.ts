import { performance } from 'node:perf_hooks';
import type { Clock } from '@unstale/core';
import type { ControlConnection } from '../wire/control-connection.js';
import { RedisConnection } from '../wire/redis-connection.js';
import type { Reply } from '../wire/reply-parser.js';
import { continues, parseReplication, type ServerHistory } from './server-history.js';

/** A call is preceded by a check, in the same packet, if the last one is this old. */
const CHECK_AFTER_MS = 100;
/** Without calls, the check is still needed for local copies and for writes that a demoted master took. */
const IDLE_CHECK_MS = 2000;

export interface HistoryWatcher {
  readonly clock: Clock;
  readonly isSharded: boolean;
  needsPreparing(connection: WatchedConnection): boolean;
  prepare(connection: WatchedConnection, signal: AbortSignal): Promise<void>;
  /** `at` is a `performance.now()`. */
  onWrite(history: ServerHistory, at: number): void;
  /** Called now and then while calls are being sent. */
  onActivity(connection: WatchedConnection, at: number): void;
  /** The server was demoted, or its data is no longer what it was. */
  onChange(connection: WatchedConnection): void;
}

/** A connection that closes as soon as its server's history changes, before any later reply is handed on. */
export class WatchedConnection extends RedisConnection {
  history: ServerHistory;
  readonly #watcher: HistoryWatcher;
  #checkedAt = performance.now();
  #corkedAt = 0;
  #reportedWrites = 0;
  #unanswered = 0;
  #cancelTimer: (() => void) | undefined;

  constructor(control: ControlConnection, history: ServerHistory, watcher: HistoryWatcher) {
    super(control);
    this.history = history;
    this.#watcher = watcher;
    this.#checkLater();
    this.socket.once('close', () => this.#cancelTimer?.());
  }

  get needsPreparing(): boolean {
    return this.#watcher.needsPreparing(this);
  }

  prepare(signal: AbortSignal): Promise<void> {
    return this.#watcher.prepare(this, signal);
  }

  override cork(): void {
    super.cork();
    const now = (this.#corkedAt = performance.now());
    // A replica in a Cluster redirects every call, but would start to answer them on its promotion.
    if (now - this.#checkedAt < CHECK_AFTER_MS && !this.history.isReplica) return;
    this.#check();
    this.#checkedAt = now;
    this.#watcher.onActivity(this, now);
  }

  override uncork(): void {
    if (this.writes !== this.#reportedWrites) this.#watcher.onWrite(this.history, this.#corkedAt);
    this.#reportedWrites = this.writes;
    super.uncork();
  }

  override leaveDemoted(): void {
    super.leaveDemoted();
    this.#watcher.onChange(this);
  }

  #checkLater(): void {
    this.#cancelTimer = this.#watcher.clock.setTimer(() => {
      if (this.#unanswered === 0) this.#check();
      this.#checkLater();
    }, IDLE_CHECK_MS);
  }

  #check(): void {
    const { check } = this.history;
    if (!check || this.closed) return;
    this.#unanswered++;
    this.request(check[0], [check[1]], { resolve: (reply) => this.#judge(reply), reject: () => this.close() });
  }

  #judge(reply: Reply): void {
    this.#unanswered--;
    const now = parseReplication(reply);
    const { history } = this;
    // Closing a demoted node of a Cluster would fail the calls that it is about to redirect.
    const redirects = now.isReplica && this.#watcher.isSharded;
    if (!redirects && !continues(history, now)) return this.leaveDemoted();
    if (now.isReplica && !history.isReplica) this.#watcher.onChange(this);
    this.history = { ...history, ...now };
  }
}
