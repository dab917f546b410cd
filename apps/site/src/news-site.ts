import { randomBytes, timingSafeEqual } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDbIntegration, dbIntegration, type QueryDefinition } from '@unstale/db-integration';
import { createDatabase } from '@unstale/dbal';
import { createNewsTables } from '@unstale/demo';
import { createCacheManager } from '@unstale/manager';
import { parse, serialize } from 'hono/utils/cookie';
import { queries } from './queries.js';

const COOKIE = 'site_token';

export interface NewsSiteOptions {
  /** Default: a SQLite database that lasts as long as the site. */
  readonly url?: string;
  readonly articles?: number;
  readonly moreQueries?: Record<string, QueryDefinition>;
}

/** The demo's news as a site. Anyone may read and comment; the rest needs `token`. */
export async function createNewsSite({ url, articles, moreQueries }: NewsSiteOptions = {}) {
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

  const token = randomBytes(24).toString('base64url');
  const isToken = (text: string | null | undefined) =>
    text != null && Buffer.byteLength(text) === token.length && timingSafeEqual(Buffer.from(text), Buffer.from(token));
  const addressHasToken = (address: string) =>
    address.includes('token=') && isToken(new URL(address).searchParams.get('token'));
  const hasToken = ({ url: address, headers }: Request) =>
    addressHasToken(address) ||
    isToken(headers.get('authorization')?.replace(/^Bearer /, '')) ||
    isToken(parse(headers.get('cookie') ?? '', COOKIE)[COOKIE]);
  const pages = createDbIntegration({
    db,
    caches,
    title: 'Unstale News',
    queries: { ...queries, ...moreQueries },
    menu: ['articles', 'search', 'comments'].map((query) => ({ label: queries[query]!.title!, to: { query } })),
    authorize: (request, { query }) => query === 'comment' || hasToken(request),
    uploads: { directory: join(directory, 'uploads') },
    admin: { alterableTables: ['articles', 'authors'] },
  });

  async function fetch(request: Request): Promise<Response> {
    const response = await pages.fetch(request);
    if (addressHasToken(request.url)) {
      response.headers.append('set-cookie', serialize(COOKIE, token, { path: '/', httpOnly: true, sameSite: 'Lax' }));
    }
    return response;
  }
  return { app: { fetch }, db, caches, token, close };
}
