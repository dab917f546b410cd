import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AccessToken, createDbIntegration, dbIntegration } from '@unstale/db-integration';
import { createDatabase } from '@unstale/dbal';
import { createNewsTables } from '@unstale/demo';
import { createCacheManager } from '@unstale/manager';
import { queries } from './queries.js';

export interface NewsSiteOptions {
  /** Default: a SQLite database that lasts as long as the site. */
  readonly url?: string;
  readonly articles?: number;
}

/** The demo's news as a site. Anyone may read and comment; the rest needs `token`. */
export async function createNewsSite({ url, articles }: NewsSiteOptions = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-site-'));
  const caches = createCacheManager({ directory, extensions: [dbIntegration] });
  let db: ReturnType<typeof createDatabase> | undefined;
  async function close(): Promise<void> {
    await db?.close();
    await caches.close();
    rmSync(directory, { recursive: true, force: true });
  }
  try {
    db = createDatabase({ url: url ?? `sqlite:${join(directory, 'news.db')}`, caches });
    const names = (await db.schema()).tables.map((table) => table.name);
    if (names.length === 0) await createNewsTables(db, articles);
    else if (!['articles', 'authors', 'categories', 'comments'].every((name) => names.includes(name))) {
      throw new Error('The database holds other tables. Give an empty one, or one that the site filled before.');
    }
  } catch (error) {
    await close();
    throw error;
  }

  const token = new AccessToken();
  const pages = createDbIntegration({
    db,
    caches,
    title: 'Unstale News',
    queries,
    menu: ['articles', 'search', 'comments'].map((query) => ({ label: queries[query]!.title!, to: { query } })),
    authorize: (request, { query }) => query === 'comment' || token.isIn(request),
    uploads: { directory: join(directory, 'uploads') },
    admin: { alterableTables: ['articles', 'authors'] },
  });

  const fetch = async (request: Request) => token.remember(request, await pages.fetch(request));
  return { app: { fetch }, db, caches, token: token.value, close };
}
