import { createHash, randomUUID } from 'node:crypto';
import { type Cache, untracked } from '@unstale/core';
import type { Database } from '@unstale/dbal';

/** For each cache, the databases whose writes invalidate it, and whether it has yet to be flushed for earlier ones. */
const registrations = new WeakMap<Cache, Registration>();

interface Registration {
  readonly databases: WeakSet<Database>;
  missedWrites: boolean;
  flushed?: Promise<void>;
}

/** The cache `db_integration`, which holds an application's rows and shared pages. */
export class SiteCache {
  /**
   * Part of every page's key. Markup depends on the options, the databases and the code, which nothing identifies
   * across processes, so applications share their rows but not their pages.
   */
  private readonly applicationId = randomUUID();
  private readonly registration: Registration;
  private isTracking?: boolean;

  constructor(
    private readonly cache: Cache,
    databases: readonly Database[],
    private readonly onError: (error: unknown) => void,
  ) {
    this.registration = registrations.get(cache) ?? { databases: new WeakSet(), missedWrites: false };
    registrations.set(cache, this.registration);
    for (const db of databases.filter((one) => !this.registration.databases.has(one))) {
      this.registration.missedWrites ||= db.stats().results.invalidations > 0;
      this.registration.databases.add(db);
      db.addResultCache(cache);
    }
  }

  /** Writes that a database made before it had this cache, such as a migration, cost one flush before the first use. */
  async open(): Promise<Cache> {
    const { registration } = this;
    // The cache retries a flush that is not confirmed, and serves nothing old meanwhile.
    if (registration.missedWrites) registration.flushed = this.cache.flush().catch(this.onError);
    registration.missedWrites = false;
    await registration.flushed;
    return this.cache;
  }

  /**
   * Caches a value that `load` derives from `inputs` and the database. It is loaded each time if dependencies are not
   * tracked, since no write would then invalidate it.
   */
  async getOrSet<Value>(kind: string, inputs: unknown, load: () => Promise<Value>): Promise<Value> {
    const cache = await this.open();
    if (!(await this.tracksDependencies())) return load();
    const json = JSON.stringify(inputs, (_, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value));
    const digest = createHash('sha256').update(json).digest('base64url');
    return cache.getOrSet<Value>(`${kind}:${this.applicationId}:${digest}`, load);
  }

  /** False with `trackDependencies: false`, and while the cache stores nothing. */
  private async tracksDependencies(): Promise<boolean> {
    if (this.isTracking !== undefined) return this.isTracking;
    const key = `probe:${this.applicationId}`;
    const dependencies = await untracked(async () => {
      await this.cache.getOrSet(key, () => this.cache.has(`${key}:absent`), { lifetime: 60 });
      return this.cache.dependencies(key);
    }).catch(() => undefined);
    this.isTracking = dependencies?.some(({ kind }) => kind === 'missingKey');
    return this.isTracking ?? false;
  }
}
