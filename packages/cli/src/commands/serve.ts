import { existsSync } from 'node:fs';
import type { LoadedConfig } from '@unstale/config';
import { messageOf, UnstaleError } from '@unstale/core';
import { AccessToken, createDbIntegration, dbIntegration, serveOnLoopback } from '@unstale/db-integration';
import { createDatabase } from '@unstale/dbal';
import { type CacheManager, createCacheManager } from '@unstale/manager';
import type { Report } from '../output/report.js';
import { count } from '../output/text.js';
import { databaseOptions } from './database-options.js';
import type { Options } from './options.js';
import { optionalConfig } from './sql-input.js';

const NO_TOKEN = 'Open the address that "unstale serve" printed. Its token changes with every start.\n';

/** Serves the admin until the process is interrupted. Saves go through the application's caches and invalidate them. */
export async function serve(options: Options): Promise<Report> {
  const config = await optionalConfig(options);
  const database = databaseOptions(config, options);
  const caches = cachesFor(config);
  const closers = [() => caches.close()];
  const close = async () => {
    for (const closer of closers.toReversed()) await closer();
  };
  try {
    await requireExisting(database);
    const db = createDatabase({ ...database, caches });
    closers.push(() => db.close());
    const { tables } = await db.schema();

    const token = new AccessToken();
    const app = createDbIntegration({ db, caches, title: 'Unstale', authorize: () => true });
    // Saved selects are public in an application. Here, nothing answers without the token.
    const fetch = async (request: Request) =>
      token.isIn(request) ? token.remember(request, await app.fetch(request)) : new Response(NO_TOKEN, { status: 403 });
    const { port = 0 } = options;
    const server = await serveOnLoopback({ fetch }, port).catch((error: unknown) => {
      throw new UnstaleError(
        'INVALID_USAGE',
        `Cannot serve on port ${port}: ${messageOf(error)}. Choose another with --port.`,
      );
    });
    closers.push(server.stop);

    const url = `${server.url}/admin/tables?token=${token.value}`;
    const interrupted = new Promise((resolve) =>
      ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, resolve)),
    );
    const lines = [`Admin: ${url}`, `Serving ${count(tables.length, 'table')} to this machine only. Stop with Ctrl+C.`];
    return { data: { url }, lines, running: interrupted.then(close) };
  } catch (error) {
    await close().catch(() => {});
    throw error;
  }
}

/** Unless the configuration has the cache of pages, other writers do not invalidate it, so it stores nothing. */
function cachesFor(config: LoadedConfig | undefined): CacheManager {
  const { extensions = [], cacheConfigurations } = config ?? {};
  if (extensions.some(({ name }) => name === dbIntegration.name)) return createCacheManager(config);
  return createCacheManager({
    ...config,
    extensions: [...extensions, dbIntegration],
    cacheConfigurations: { db_integration: { backend: 'null' }, ...cacheConfigurations },
  });
}

/** Opening a SQLite file that is missing would create it, unless it is opened for reading only. */
async function requireExisting({ url }: { readonly url?: string }): Promise<void> {
  if (!url?.startsWith('sqlite:')) {
    if (url && existsSync(url))
      throw new UnstaleError('INVALID_USAGE', `To open a SQLite file, write --url sqlite:${url}`);
    return;
  }
  const db = createDatabase({ url, readOnly: true });
  await db.schema().finally(() => db.close());
}
