import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { systemClock, type Backend, type BackendFactory, type Cache, type Clock } from '@unstale/core';
import { BACKENDS, createCacheManager } from '@unstale/manager';
import type { CacheConfiguration, CacheManager, CacheManagerOptions } from '@unstale/manager';

export type Cases = Readonly<Record<string, (fixture: CacheFixture) => Promise<void>>>;

/** Stands between a cache and its backend, to watch or delay each call. */
export type Interceptor = <T>(method: keyof Backend, keys: readonly string[], call: () => Promise<T>) => Promise<T>;

export interface Probe {
  readonly caches: CacheManager;
  readonly cache: Cache;
  /** The backend itself, which the interceptor does not see. */
  readonly backend: Backend;
  readonly namespace: string;
  /** Every key that the cache has touched. */
  readonly keys: ReadonlySet<string>;
}

/** One test's caches: a prefix and a directory of their own, and a clock that can skip ahead. */
export class CacheFixture {
  readonly #managers: CacheManager[] = [];
  readonly #directory = mkdtempSync(join(tmpdir(), 'unstale-suite-'));
  readonly #prefix = randomUUID();
  #skipped = 0;
  #first: Cache | undefined;
  // Timers stay real, since a server answers in real time.
  readonly #clock: Clock = {
    ...systemClock,
    now: () => systemClock.now() + this.#skipped,
    monotonic: () => systemClock.monotonic() + this.#skipped,
  };

  constructor(
    private readonly configuration: CacheConfiguration,
    readonly shared: boolean,
  ) {}

  get cache(): Cache {
    return (this.#first ??= this.manager().getCache('main'));
  }

  /** The same cache as another process sees it. Where processes share nothing, it is `cache` itself. */
  other(): Cache {
    return this.shared ? this.manager().getCache('main') : this.cache;
  }

  /** A new manager with the caches `main` and `main:2`. */
  manager(changes: object = {}, options: CacheManagerOptions = {}): CacheManager {
    const main = { ...this.configuration, ...changes };
    const manager = createCacheManager({
      directory: this.#directory,
      prefix: this.#prefix,
      clock: this.#clock,
      cacheConfigurations: { main, 'main:2': main },
      ...options,
    });
    this.#managers.push(manager);
    return manager;
  }

  /** Like `other`, with access to the backend. Only for shared backends. */
  probe(intercept: Interceptor = (_method, _keys, call) => call(), changes: object = {}): Probe {
    const keys = new Set<string>();
    let inner!: Pick<Probe, 'backend' | 'namespace'>;
    const factory: BackendFactory = (context) => {
      const { backend: chosen = 'database', options = {} } = this.configuration;
      const own = { ...context, options: options as Record<string, unknown> };
      const backend = typeof chosen === 'function' ? chosen(own) : (BACKENDS[chosen].create(own) as Backend);
      inner = { backend, namespace: context.namespace };
      const pass = <T>(method: keyof Backend, items: readonly (string | { key: string })[], call: () => T) => {
        const touched = items.map((item) => (typeof item === 'string' ? item : item.key));
        for (const key of touched) keys.add(key);
        return intercept(method, touched, async (): Promise<Awaited<T>> => await call());
      };
      return {
        getMany: (asked) => pass('getMany', asked, () => backend.getMany(asked)),
        setMany: (writes) => pass('setMany', writes, () => backend.setMany(writes)),
        deleteMany: (asked) => pass('deleteMany', asked, () => backend.deleteMany(asked)),
        compareAndSetMany: (swaps) => pass('compareAndSetMany', swaps, () => backend.compareAndSetMany(swaps)),
        close: () => backend.close?.(),
      };
    };
    const caches = this.manager({ ...changes, backend: factory, options: { timeout: 3600 } });
    const cache = caches.getCache('main');
    return { caches, cache, keys, ...inner };
  }

  advanceClock(seconds: number): void {
    this.#skipped += seconds * 1000;
  }

  async close(): Promise<void> {
    await Promise.all(this.#managers.map((manager) => manager.close()));
    rmSync(this.#directory, { recursive: true, force: true });
  }
}
