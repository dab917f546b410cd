import { BreakerBoard, ServerLink, type Connect, type Work } from '@unstale/core';
import type { RedisConnection } from '../wire/redis-connection.js';
import { Subscriber } from '../wire/subscriber.js';
import type { Timing, Topology } from './topology.js';

/** All keys on whichever server `connect` finds. */
export class SingleMaster implements Topology {
  readonly breakers = new BreakerBoard();
  readonly subscriber: Subscriber;
  readonly isSharded = false;
  readonly #link: ServerLink<RedisConnection>;

  constructor(target: string, connect: Connect<RedisConnection>, timing: Timing) {
    const onStateChange = () => this.breakers.update([this.#link]);
    this.#link = new ServerLink({ ...timing, target, connect, onStateChange });
    this.subscriber = new Subscriber(connect, timing.timeout, timing.clock);
  }

  send<T>(_key: string, work: Work<RedisConnection, T>, weight: number): Promise<T> {
    return this.#link.send(work, weight);
  }

  sendNow<T>(_key: string, work: Work<RedisConnection, T>, weight: number): Promise<T> {
    return this.#link.sendNow(work, weight);
  }

  close(): Promise<void> {
    this.subscriber.close();
    return this.#link.close();
  }
}
