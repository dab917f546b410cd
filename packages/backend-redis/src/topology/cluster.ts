import type { BreakerGroup, ServerCall } from '@unstale/core';
import type { ClusterSettings } from '../settings/settings.js';
import type { RedisConnection } from '../wire/redis-connection.js';
import { RedisRefusal } from '../wire/refusal.js';
import { ControlConnection } from '../wire/control-connection.js';
import { Subscriber } from '../wire/subscriber.js';
import { keySlot } from './key-slot.js';
import { SlotMap } from './slot-map.js';
import type { Timing, Topology } from './topology.js';

const MAX_REDIRECTS = 5;
const REDIRECT = /^(MOVED|ASK) \d+ (.*):(\d+)$/;

/**
 * Routes each key to its master. ioredis's own Cluster is not used: it has no timeout or circuit breaker for each node,
 * and resends commands when a connection closes. Here a command is resent only after a redirect, which proves that it
 * did not run.
 */
export class Cluster implements Topology {
  readonly breakers: BreakerGroup;
  readonly subscriber: Subscriber;
  readonly isSharded = true;
  readonly #slots: SlotMap;

  constructor(settings: ClusterSettings, timing: Timing) {
    this.#slots = new SlotMap(settings, timing);
    this.breakers = this.#slots.breakers;
    // A Cluster forwards each published message to all nodes, so any node can be subscribed to.
    this.subscriber = new Subscriber(
      (signal) => ControlConnection.open({ endpoint: this.#slots.anyNode().endpoint, login: settings.login }, signal),
      timing.timeout,
      timing.clock,
    );
  }

  async send<T>(key: string, work: ServerCall<RedisConnection, T>, weight: number): Promise<T> {
    const slots = this.#slots;
    if (!slots.isLoaded) await slots.refresh();
    const slot = keySlot(key);
    let node = slots.owner(slot);
    let attempt = work;
    for (let redirects = 0; ; redirects++) {
      try {
        return await node.client.send(attempt, weight);
      } catch (error) {
        const [, kind, host, port] = (error instanceof RedisRefusal && REDIRECT.exec(error.reply)) || [];
        if (kind !== 'ASK') slots.refreshInBackground();
        if (kind === undefined || redirects === MAX_REDIRECTS) throw error;
        node = slots.nodeAt(node, host!, Number(port));
        if (kind === 'MOVED') slots.assign(slot, node);
        attempt = kind === 'ASK' ? asking(work) : work;
      }
    }
  }

  close(): Promise<void> {
    this.subscriber.close();
    return this.#slots.close();
  }
}

/** Lets the next command use a slot that is still being moved to this node. */
function asking<T>(work: ServerCall<RedisConnection, T>): ServerCall<RedisConnection, T> {
  return async (connection, deadline) => {
    return (await Promise.all([connection.call('asking', []), work(connection, deadline)]))[1];
  };
}
