import { BreakerBoard, ServerLink, type Work } from '@unstale/core';
import { RedisConnection } from '../wire/redis-connection.js';
import type { OpenSession } from '../wire/session.js';
import { Subscriber } from '../wire/subscriber.js';
import type { Timing, Topology } from './topology.js';

/** All keys on whichever server `open` finds. */
export class SingleMaster implements Topology {
  readonly breakers = new BreakerBoard();
  readonly subscriber: Subscriber;
  readonly isSharded = false;
  readonly #link: ServerLink<RedisConnection>;

  constructor(target: string, open: OpenSession, timing: Timing) {
    const onStateChange = () => this.breakers.update([this.#link]);
    const connect = async (signal: AbortSignal) => new RedisConnection(await open(signal));
    this.#link = new ServerLink({ ...timing, target, connect, onStateChange });
    this.subscriber = new Subscriber(open, timing.timeout, timing.clock);
  }

  send<T>(_key: string, work: Work<RedisConnection, T>, weight: number): Promise<T> {
    return this.#link.send(work, weight);
  }

  close(): Promise<void> {
    this.subscriber.close();
    return this.#link.close();
  }
}
