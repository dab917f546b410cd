import type { Database } from '@unstale/dbal';
import { checkOptions } from './definitions/check-options.js';
import type { Hooks } from './definitions/hooks.js';
import type { DbIntegrationOptions } from './definitions/options.js';
import { languagesOf } from './http/language.js';
import { RenderedPages } from './rendered/rendered-pages.js';
import { RowCache } from './rendered/row-cache.js';
import { Catalog } from './saved/catalog.js';
import type { SavedQuery } from './saved/saved-query.js';

/** What all requests to one application share. */
export class Site {
  readonly catalog: Catalog;
  readonly pages = new RenderedPages();
  readonly connections: ReadonlyMap<string, Database>;
  readonly languages: readonly string[];
  readonly rowCache: RowCache;
  private initialFlush?: Promise<void>;

  constructor(readonly options: DbIntegrationOptions) {
    checkOptions(options);
    this.catalog = new Catalog(options);
    this.rowCache = new RowCache(options.caches);
    this.connections = new Map([['default', options.db], ...Object.entries(options.connections ?? {})]);
    this.languages = options.languages ?? languagesOf(options);
    for (const db of this.connections.values()) db.addResultCache(this.rowCache.forDatabase);
  }

  database({ connection = 'default' }: { readonly connection?: string }): Database {
    return this.connections.get(connection)!;
  }

  /**
   * The row cache, flushed before its first use. It may hold rows from an earlier process, which writes made before
   * this application was created, such as a migration, did not invalidate.
   */
  async openCache(request: Request): Promise<RowCache> {
    // A flush that is not confirmed is retried by the cache, which serves nothing old meanwhile.
    await (this.initialFlush ??= this.rowCache.forDatabase
      .flush()
      .catch((error: unknown) => this.report(error, request)));
    return this.rowCache;
  }

  /** The application's hooks, then the query's. */
  hooks(query: SavedQuery): Hooks[] {
    return [this.options.hooks, query.definition.hooks].filter((hooks) => hooks !== undefined);
  }

  report(error: unknown, request: Request): void {
    try {
      if (this.options.onError) return this.options.onError(error, request);
    } catch (failure) {
      console.error(failure);
    }
    console.error(error);
  }
}
