import type { BreakerGroup, ServerCall } from '@unstale/core';
import { HistoryGuard } from '../history/history-guard.js';
import type { ClusterSettings } from '../settings/settings.js';
import { ControlConnection } from '../wire/control-connection.js';
import type { RedisConnection } from '../wire/redis-connection.js';
import { Subscriber, type Subscription } from '../wire/subscriber.js';
import { keySlot } from './key-slot.js';
import { asking, followingRedirects, MAX_REDIRECTS, redirectOf } from './redirects.js';
import { SlotMap } from './slot-map.js';
import { Subscribers } from './subscribers.js';
import type { Timing, Topology } from './topology.js';

/**
 * Routes each key to its master. ioredis's own Cluster is not used: it has no timeout or circuit breaker for each node,
 * and resends commands when a connection closes. Here a write is resent only after a redirect, which proves that it
 * did not run.
 */
export class Cluster implements Topology {
  readonly breakers: BreakerGroup;
  readonly histories: HistoryGuard;
  readonly #subscriber: Subscriber;
  readonly isSharded = true;
  readonly #slots: SlotMap;
  readonly #subscribers: Subscribers;

  constructor(settings: ClusterSettings, timing: Timing) {
    this.histories = new HistoryGuard(
      {
        isSharded: true,
        command: (name, args) => this.send(args[0], (connection) => connection.call(name, args), 1, true),
        commandThrough: (connection, signal) => followingRedirects(settings, connection, signal),
        reconnect: () => this.#reconnect(),
      },
      timing.clock,
    );
    this.#slots = new SlotMap(settings, timing, this.histories);
    this.breakers = this.#slots.breakers;
    this.#subscribers = new Subscribers(timing.clock);
    // A Cluster forwards each published message to all nodes, so any node can be subscribed to.
    const subscribe = (signal: AbortSignal) =>
      ControlConnection.open({ endpoint: this.#slots.anyNode().endpoint, login: settings.login }, signal);
    this.#subscriber = this.#subscribers.add(new Subscriber(subscribe, timing.timeout, timing.clock));
  }

  async send<T>(key: string, work: ServerCall<RedisConnection, T>, weight: number, isRepeatable?: boolean): Promise<T> {
    this.#subscribers.noteCall();
    const slots = this.#slots;
    if (!slots.isLoaded) await slots.refresh();
    const slot = keySlot(key);
    let node = slots.owner(slot);
    let attempt = work;
    for (let redirects = 0; ; redirects++) {
      try {
        return await node.client.send(attempt, weight, isRepeatable);
      } catch (error) {
        const redirect = redirectOf(error);
        if (redirect?.kind !== 'ASK') slots.refreshInBackground();
        if (!redirect || redirects === MAX_REDIRECTS) throw error;
        node = slots.nodeAt(node, redirect.host, redirect.port);
        if (redirect.kind === 'MOVED') slots.assign(slot, node);
        attempt =
          redirect.kind === 'ASK'
            ? (connection, deadline) => asking(connection, () => work(connection, deadline))
            : work;
      }
    }
  }

  subscribe(subscription: Subscription): () => void {
    this.#subscribers.noteCall();
    return this.#subscriber.add(subscription);
  }

  close(): Promise<void> {
    this.#subscribers.close();
    return this.#slots.close();
  }

  async #reconnect(): Promise<void> {
    await this.#slots.refresh();
    await Promise.all(this.#slots.masters.map(({ client }) => client.send((connection) => connection.ping(), 1, true)));
  }
}
