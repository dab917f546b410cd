import type { BreakerBoard, Work } from '@unstale/core';
import type { ClusterSettings } from '../settings/settings.js';
import type { RedisConnection } from '../wire/redis-connection.js';
import { RedisRefusal } from '../wire/refusal.js';
import { Session } from '../wire/session.js';
import { Subscriber } from '../wire/subscriber.js';
import { keySlot } from './key-slot.js';
import { SlotMap } from './slot-map.js';
import type { Timing, Topology } from './topology.js';

const MAX_REDIRECTS = 5;
const REDIRECT = /^(MOVED|ASK) \d+ (.*):(\d+)$/;

/**
 * Routes each key to its master. ioredis's own Cluster is not used: it has no deadline or breaker for each node, and
 * sends a command again when a connection closes. Here only a redirect does, which proves that it was not run.
 */
export class Cluster implements Topology {
  readonly breakers: BreakerBoard;
  readonly subscriber: Subscriber;
  readonly isSharded = true;
  readonly #slots: SlotMap;

  constructor(settings: ClusterSettings, timing: Timing) {
    this.#slots = new SlotMap(settings, timing);
    this.breakers = this.#slots.breakers;
    // Every node hears what is published on any.
    this.subscriber = new Subscriber(
      (signal) => Session.open({ endpoint: this.#slots.anyNode().endpoint, login: settings.login }, signal),
      timing.timeout,
      timing.clock,
    );
  }

  async send<T>(key: string, work: Work<RedisConnection, T>, weight: number): Promise<T> {
    const slots = this.#slots;
    if (!slots.isKnown) await slots.refresh();
    const slot = keySlot(key);
    let node = slots.owner(slot);
    let attempt = work;
    for (let redirects = 0; ; redirects++) {
      try {
        return await node.link.send(attempt, weight);
      } catch (error) {
        const [, kind, host, port] = (error instanceof RedisRefusal && REDIRECT.exec(error.reply)) || [];
        if (kind !== 'ASK') slots.refreshInBackground();
        if (kind === undefined || redirects === MAX_REDIRECTS) throw error;
        node = slots.announced(node, host!, Number(port));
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
function asking<T>(work: Work<RedisConnection, T>): Work<RedisConnection, T> {
  return async (connection, deadline) => {
    return (await Promise.all([connection.call('asking', []), work(connection, deadline)]))[1];
  };
}
