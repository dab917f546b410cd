import { createHash, randomUUID } from 'node:crypto';
import { toSeconds } from '@unstale/core';
import type { Cache, Loader, LoadOptions } from '@unstale/core';
import type { ResultCacheOptions } from '@unstale/dbal';
import type { CacheManager } from '@unstale/manager';
import { CACHE_NAME } from '../extension.js';
import type { SavedSelect } from '../saved/saved-query.js';

/** Names the select that a read is for. It goes no further than `RowCache`. */
const LABEL = 'db_integration:select:';
/** A row's age is unknown here, so a witness may keep it this share of its lifetime too long. */
const LIFETIME_SHARE = 0.01;

/** All the tags that one select's rows were seen to carry. Replaced, never changed. */
interface Dependencies {
  readonly tags: readonly string[];
  readonly key: string;
}

/** A random value in the cache, with all the tags of a select's rows: whatever invalidates them replaces it too. */
export interface Witness {
  readonly id: string;
  readonly dependencies: Dependencies;
  /** On the clock of `performance.now`. */
  readonly until: number;
}

/** Stands between the database and the cache, and so learns the tags for a select's witness. */
export class RowCache {
  /** For `addResultCache`. */
  readonly forDatabase: Cache;
  private readonly cache: Cache;
  private readonly defaultLifetime: number;
  /** Local copies of a witness and of rows would age apart, and together pass `maxStaleness`. */
  private readonly hasWitnesses: boolean;
  private readonly dependencies = new Map<string, Dependencies>();

  constructor(caches: CacheManager) {
    const { defaultLifetime, local } = caches.describe().find(({ name }) => name === CACHE_NAME)!;
    this.cache = caches.getCache(CACHE_NAME);
    this.defaultLifetime = defaultLifetime;
    this.hasWitnesses = !local;
    const getOrSet = this.read.bind(this);
    this.forDatabase = new Proxy(this.cache, {
      get(cache, name) {
        const member: unknown = Reflect.get(cache, name);
        return name === 'getOrSet' ? getOrSet : typeof member === 'function' ? (member.bind(cache) as unknown) : member;
      },
    });
  }

  optionsFor({ name, definition: { cache } }: SavedSelect): ResultCacheOptions {
    const { lifetime, tags = [] } = cache || {};
    return { in: this.forDatabase, lifetime, tags: [LABEL + name, ...tags] };
  }

  /** None until the select has been read through the cache. */
  async witnessOf({ name, definition: { cache } }: SavedSelect): Promise<Witness | undefined> {
    const dependencies = this.dependencies.get(name);
    if (!dependencies || !this.hasWitnesses) return undefined;
    const lifetime = toSeconds((cache || {}).lifetime ?? this.defaultLifetime);
    const { key, tags } = dependencies;
    const until = performance.now() + (lifetime || Infinity) * LIFETIME_SHARE * 1000;
    const id = await this.cache.getOrSet(`${key}:${lifetime}`, newId, { tags, lifetime });
    return { id, dependencies, until };
  }

  /** Whether rows that were read after `earlier` was, are still what the cache would give now that it says `current`. */
  vouches({ name }: SavedSelect, earlier: Witness | undefined, current: Witness | undefined): boolean {
    if (!earlier || earlier.id !== current?.id) return false;
    return earlier.dependencies === this.dependencies.get(name) && performance.now() < earlier.until;
  }

  private async read(key: string, loader: Loader<unknown>, options: LoadOptions = {}): Promise<unknown> {
    const name = options.tags?.find((tag) => tag.startsWith(LABEL))?.slice(LABEL.length);
    if (name === undefined) return this.cache.getOrSet(key, loader, options);
    const tags = options.tags!.filter((tag) => tag !== LABEL + name);
    let value: unknown;
    try {
      return (value = await this.cache.getOrSet(key, loader, { ...options, tags }));
    } finally {
      // The database stores nothing when it finds that the schema has changed, and then these tags may be wrong.
      if (value === undefined) this.dependencies.delete(name);
      else this.learn(name, tags);
    }
  }

  private learn(name: string, seen: readonly string[]): void {
    const known = this.dependencies.get(name)?.tags ?? [];
    if (seen.every((tag) => known.includes(tag))) return;
    const tags = [...new Set([...known, ...seen])].sort();
    const key = `witness:${createHash('sha256').update(JSON.stringify(tags)).digest('base64url')}`;
    this.dependencies.set(name, { tags, key });
  }
}

const newId = () => randomUUID();
