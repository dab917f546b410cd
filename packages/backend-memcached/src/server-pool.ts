import { BreakerGroup, ServerClient, type Clock } from '@unstale/core';
import type { ServerSettings } from './options.js';
import { createPlacement } from './placement.js';
import { MemcachedConnection } from './wire/memcached-connection.js';
import { openSocket } from './wire/memjs-internals.js';

export type MemcachedClient = ServerClient<MemcachedConnection>;

/**
 * A key always maps to the same server, even while that is down. With failover, the server would miss the deletes made
 * in the meantime, and serve stale values when it came back.
 */
export class ServerPool {
  readonly breakers = new BreakerGroup();
  readonly clients: readonly MemcachedClient[];
  readonly #place: (key: string) => number;

  constructor(servers: readonly ServerSettings[], timeout: number, clock: Clock) {
    this.#place = createPlacement(servers.map((server) => server.name));
    this.clients = servers.map(
      (server) =>
        new ServerClient({
          target: `memcached at ${server.name}`,
          timeout,
          clock,
          connect: async (signal) => new MemcachedConnection(await openSocket(server, signal), server.name),
          onStateChange: () => this.breakers.update(this.clients),
        }),
    );
  }

  clientFor(key: string): MemcachedClient {
    return this.clients[this.#place(key)]!;
  }

  async close(): Promise<void> {
    await Promise.all(this.clients.map((client) => client.close()));
  }
}
