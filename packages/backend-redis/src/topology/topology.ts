import type { BreakerGroup, Clock, ServerCall } from '@unstale/core';
import type { HistoryGuard } from '../history/history-guard.js';
import type { RedisConnection } from '../wire/redis-connection.js';
import type { Subscription } from '../wire/subscriber.js';

export interface Timing {
  /** Seconds. */
  readonly timeout: number;
  readonly clock: Clock;
}

/** A single server, a Cluster or a Sentinel set. Caches with the same options share one. */
export interface Topology {
  readonly breakers: BreakerGroup;
  readonly histories: HistoryGuard;
  /** Whether a command may name only one key. */
  readonly isSharded: boolean;
  /** Runs `work` on the server that holds `key`, at the end of this tick. See `ServerClient.send`. */
  send<T>(key: string, work: ServerCall<RedisConnection, T>, weight: number, isRepeatable?: boolean): Promise<T>;
  /** Returns a function that ends the subscription. */
  subscribe(subscription: Subscription): () => void;
  close(): Promise<void>;
}
