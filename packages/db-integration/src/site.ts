import type { Database } from '@unstale/dbal';
import { SiteCache } from './cache/site-cache.js';
import { checkOptions } from './definitions/check-options.js';
import type { Hooks } from './definitions/hooks.js';
import type { DbIntegrationOptions } from './definitions/options.js';
import { CACHE_NAME } from './extension.js';
import { languagesOf } from './http/language.js';
import { Catalog } from './saved/catalog.js';
import type { SavedQuery } from './saved/saved-query.js';

/** Stands in where the host's functions need a request, and there is none. */
export const blankRequest = (): Request => new Request('http://localhost/');

/** What all requests to one application share. */
export class Site {
  readonly catalog: Catalog;
  readonly connections: ReadonlyMap<string, Database>;
  readonly languages: readonly string[];
  readonly cache: SiteCache;

  constructor(readonly options: DbIntegrationOptions) {
    checkOptions(options);
    this.catalog = new Catalog(options);
    this.connections = new Map([['default', options.db], ...Object.entries(options.connections ?? {})]);
    this.languages = options.languages ?? languagesOf(options);
    const report = (error: unknown) => this.report(error, blankRequest());
    this.cache = new SiteCache(options.caches.getCache(CACHE_NAME), [...this.connections.values()], report);
  }

  database({ connection = 'default' }: { readonly connection?: string }): Database {
    return this.connections.get(connection)!;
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
