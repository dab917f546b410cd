import { messageOf, UnstaleError } from '@unstale/core';
import type { CacheConfiguration } from '@unstale/manager';
import { withoutSecrets } from './database-choice.js';

export interface BackendChoice {
  readonly configuration: CacheConfiguration;
  readonly label: string;
  /** Stops the server, if the demo started one. */
  readonly stop?: () => Promise<void>;
}

const WITHOUT_SERVER = new Map<string, 'transientMemory' | 'database' | 'null'>([
  ['transientmemory', 'transientMemory'],
  ['memory', 'transientMemory'],
  ['database', 'database'],
  ['null', 'null'],
]);

function configurationFor(url: string): CacheConfiguration | undefined {
  if (/^rediss?:\/\//i.test(url)) return { backend: 'redis', options: { url } };
  const servers = /^memcached?:\/\/(.+?)\/?$/i.exec(url)?.[1];
  return servers === undefined ? undefined : { backend: 'memcached', options: { servers: servers.split(',') } };
}

/** A bare name gets a throwaway server: the demo does not write to one that it was not pointed at. */
async function startOwnServer(name: 'redis' | 'memcached'): Promise<BackendChoice> {
  const { startMemcached, startRedis } = await import('@unstale/testing');
  const server = await (name === 'redis' ? startRedis() : startMemcached()).catch((cause: unknown) => {
    const advice = `Or point the demo at a running server: --backend ${name}://HOST:PORT`;
    throw new UnstaleError('INVALID_BACKEND', `${messageOf(cause)}\n${advice}`, { cause });
  });
  return {
    configuration: configurationFor(server.url)!,
    label: `${name} (a throwaway server)`,
    stop: () => server.stop(),
  };
}

/** Takes what `--backend` was given. */
export async function chooseBackend(choice: string): Promise<BackendChoice> {
  const name = choice.toLowerCase();
  const backend = WITHOUT_SERVER.get(name);
  if (backend) return { configuration: { backend }, label: backend };
  if (name === 'redis' || name === 'memcached') return startOwnServer(name);
  const configuration = configurationFor(choice);
  if (configuration) return { configuration, label: withoutSecrets(choice) };
  throw new UnstaleError(
    'INVALID_BACKEND',
    `There is no backend "${withoutSecrets(choice)}". Give transientMemory, database, redis, memcached or null, ` +
      'or a redis://, rediss:// or memcached:// URL.',
  );
}
