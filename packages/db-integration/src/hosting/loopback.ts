import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Serves on loopback only. Port 0 takes any free one. */
export async function serveOnLoopback(
  app: { fetch: (request: Request) => Promise<Response> },
  port = 0,
): Promise<{ url: string; stop: () => Promise<void> }> {
  // Imported here, because applications that bring their own server should not load this one.
  const { serve } = await import('@hono/node-server');
  const server = serve({ fetch: app.fetch, hostname: '127.0.0.1', port }) as Server;
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async stop() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
