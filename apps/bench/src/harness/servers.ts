import { startMariaDb, startMemcached, startPostgres, startRedis } from '@unstale/testing';
import type { ServerName } from './row.js';

export interface Server {
  readonly url: string;
  stop(): Promise<void>;
}

/** An empty throwaway server on loopback, with room enough that nothing is evicted. */
export async function startServer(name: ServerName): Promise<Server> {
  if (name === 'redis') return startRedis();
  if (name === 'memcached') return startMemcached({ args: ['-m', '2048'] });
  const server = await (name === 'postgres' ? startPostgres() : startMariaDb());
  return { url: await server.createDatabase(), stop: () => server.stop() };
}
