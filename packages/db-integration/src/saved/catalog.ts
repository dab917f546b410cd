import { didYouMean } from '../suggest.js';
import { LRUCache } from 'lru-cache';
import { checkLinks } from '../definitions/check-query.js';
import type { DbIntegrationOptions } from '../definitions/options.js';
import { invalidDefinition } from '../errors.js';
import { checkReferences, isQueryName, prepareQuery, type SavedQuery, type SavedSelect } from './saved-query.js';
import { QueryStore, readStored, type StoredQuery } from './store.js';

/** Finds saved queries: those in the options, then those made in the admin, which are read anew for each request. */
export class Catalog {
  readonly configured: ReadonlyMap<string, SavedQuery>;
  readonly store: QueryStore;
  /** Keyed by the whole stored definition, so an entry cannot be out of date. */
  private readonly prepared = new LRUCache<string, SavedQuery>({ max: 200 });

  constructor(private readonly options: DbIntegrationOptions) {
    const entries = Object.entries(options.queries ?? {});
    this.configured = new Map(entries.map(([name, query]) => [name, prepareQuery(name, query, options)]));
    this.store = new QueryStore(options.db);
    for (const query of this.configured.values()) checkReferences(query, this.configured);
    checkReferences({ name: 'menu', references: checkLinks(options.menu, 'menu') }, this.configured);
  }

  async find(name: string): Promise<SavedQuery | undefined> {
    if (this.configured.has(name) || !isQueryName(name)) return this.configured.get(name);
    const stored = await this.store.find(name);
    return stored && this.prepare(stored);
  }

  async select(name: string): Promise<SavedSelect> {
    const query = await this.find(name);
    if (query?.type === 'select') return query;
    throw invalidDefinition(`There is no saved select "${name}".${didYouMean(name, this.configured.keys())}`);
  }

  /** All saved queries. A stored one that is invalid goes into `broken`, and the others stay usable. */
  async list(): Promise<{ usable: Map<string, SavedQuery>; broken: Map<string, unknown> }> {
    const usable = new Map(this.configured);
    const broken = new Map<string, unknown>();
    for (const stored of await this.store.all()) {
      try {
        if (usable.has(stored.name)) throw invalidDefinition('A query in the options has the same name, and wins.');
        usable.set(stored.name, this.prepare(stored));
      } catch (error) {
        broken.set(stored.name, error);
      }
    }
    return { usable, broken };
  }

  private prepare(stored: StoredQuery): SavedQuery {
    const key = `${stored.name} ${stored.format_version} ${stored.definition}`;
    const query = this.prepared.get(key) ?? prepareQuery(stored.name, readStored(stored, 'definition'), this.options);
    this.prepared.set(key, query);
    return query;
  }
}
