import { BreakerGroup, describeEndpoint, ServerClient, type Endpoint, type ServerCall } from '@unstale/core';
import { HistoryGuard } from '../history/history-guard.js';
import type { OpenControlConnection, ControlConnection } from '../wire/control-connection.js';
import type { RedisConnection } from '../wire/redis-connection.js';
import { Subscriber, type Subscription } from '../wire/subscriber.js';
import { Subscribers } from './subscribers.js';
import type { Timing, Topology } from './topology.js';

/** Keeps all keys on one server: the one that `open` connects to. */
export class SingleMaster implements Topology {
  readonly breakers = new BreakerGroup();
  readonly histories: HistoryGuard;
  readonly #subscriber: Subscriber;
  readonly isSharded = false;
  protected readonly subscribers: Subscribers;
  readonly #client: ServerClient<RedisConnection>;
  #connection: RedisConnection | undefined;
  #subscribed: ControlConnection | undefined;

  constructor(target: string, open: OpenControlConnection, timing: Timing) {
    const onStateChange = () => this.breakers.update([this.#client]);
    const connect = async (signal: AbortSignal) =>
      (this.#connection = await this.histories.connect(() => open(signal)));
    this.#client = new ServerClient<RedisConnection>({ ...timing, target, connect, onStateChange });
    this.subscribers = new Subscribers(timing.clock);
    const subscribe = async (signal: AbortSignal) => (this.#subscribed = await open(signal));
    this.#subscriber = this.subscribers.add(new Subscriber(subscribe, timing.timeout, timing.clock));
    this.histories = new HistoryGuard(
      {
        isSharded: false,
        command: (name, args) => this.#client.send((connection) => connection.call(name, args), 1, true),
        commandThrough: (connection) => (name, args) => connection.call(name, args),
        reconnect: () => this.#client.send((connection) => connection.ping(), 1, true),
      },
      timing.clock,
    );
  }

  send<T>(_key: string, work: ServerCall<RedisConnection, T>, weight: number, isRepeatable?: boolean): Promise<T> {
    this.subscribers.noteCall();
    return this.#client.send(work, weight, isRepeatable);
  }

  subscribe(subscription: Subscription): () => void {
    this.subscribers.noteCall();
    return this.#subscriber.add(subscription);
  }

  close(): Promise<void> {
    this.subscribers.close();
    return this.#client.close();
  }

  /** Disconnects from any other server. */
  protected leaveAllBut(master: Endpoint): void {
    const name = describeEndpoint(master);
    if (this.#connection?.closed === false && this.#connection.serverName !== name) this.#connection.leaveDemoted();
    if (this.#subscribed?.serverName !== name) this.#subscribed?.close();
  }
}
