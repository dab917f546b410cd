import { BreakerGroup, ServerClient, type ServerCall } from '@unstale/core';
import { RedisConnection } from '../wire/redis-connection.js';
import type { OpenControlConnection } from '../wire/control-connection.js';
import { Subscriber } from '../wire/subscriber.js';
import type { Timing, Topology } from './topology.js';

/** Keeps all keys on one server: the one that `open` connects to. */
export class SingleMaster implements Topology {
  readonly breakers = new BreakerGroup();
  readonly subscriber: Subscriber;
  readonly isSharded = false;
  readonly #client: ServerClient<RedisConnection>;

  constructor(target: string, open: OpenControlConnection, timing: Timing) {
    const onStateChange = () => this.breakers.update([this.#client]);
    const connect = async (signal: AbortSignal) => new RedisConnection(await open(signal));
    this.#client = new ServerClient({ ...timing, target, connect, onStateChange });
    this.subscriber = new Subscriber(open, timing.timeout, timing.clock);
  }

  send<T>(_key: string, work: ServerCall<RedisConnection, T>, weight: number): Promise<T> {
    return this.#client.send(work, weight);
  }

  close(): Promise<void> {
    this.subscriber.close();
    return this.#client.close();
  }
}
