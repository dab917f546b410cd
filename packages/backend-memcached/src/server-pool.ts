import { BreakerBoard, ServerLink, type Clock } from '@unstale/core';
import type { ServerSettings } from './options.js';
import { createPlacement } from './placement.js';
import { MemcachedConnection } from './wire/memcached-connection.js';
import { openSocket } from './wire/open-socket.js';

export type MemcachedLink = ServerLink<MemcachedConnection>;

/** A key has one server, also while that is down: a stand-in would take deletes that the real one then never sees. */
export class ServerPool {
  readonly breakers = new BreakerBoard();
  readonly links: readonly MemcachedLink[];
  readonly #place: (key: string) => number;

  constructor(servers: readonly ServerSettings[], timeout: number, clock: Clock) {
    this.#place = createPlacement(servers.map((server) => server.name));
    this.links = servers.map(
      (server) =>
        new ServerLink({
          target: `memcached at ${server.name}`,
          timeout,
          clock,
          connect: async (signal) => new MemcachedConnection(await openSocket(server, signal), server.name),
          onStateChange: () => this.breakers.update(this.links),
        }),
    );
  }

  linkFor(key: string): MemcachedLink {
    return this.links[this.#place(key)]!;
  }

  async close(): Promise<void> {
    await Promise.all(this.links.map((link) => link.close()));
  }
}
