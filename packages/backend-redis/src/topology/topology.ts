import type { BreakerBoard, Clock, Work } from '@unstale/core';
import type { RedisConnection } from '../wire/redis-connection.js';
import type { Subscriber } from '../wire/subscriber.js';

export interface Timing {
  /** Seconds. */
  readonly timeout: number;
  readonly clock: Clock;
}

/** The servers behind a set of options, shared by every cache that has them. */
export interface Topology {
  readonly breakers: BreakerBoard;
  readonly subscriber: Subscriber;
  /** Whether a command may name only one key. */
  readonly isSharded: boolean;
  /** Runs `work` on the server that holds `key`, at the end of this tick. */
  send<T>(key: string, work: Work<RedisConnection, T>, weight: number): Promise<T>;
  close(): Promise<void>;
}
