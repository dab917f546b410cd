import { resolve } from 'node:path';
import { didYouMean, systemClock, UnstaleError } from '@unstale/core';
import type { Backend, BackendContext, CacheEvents, Emitter, MaybePromise } from '@unstale/core';
import { CacheDirectory, Codecs, Monitor, openCache, type OpenCache } from '@unstale/frontends';
import { createCacheTelemetry, type CacheTelemetry } from '@unstale/telemetry';
import { BACKENDS } from './backends.js';
import type { ResolvedCache } from './configuration.js';
import { createCustomBackend } from './custom-backend.js';
import type { BackendName, CacheManagerOptions } from './options.js';
import { runEach } from './run-each.js';

export interface RegisteredCache extends ResolvedCache {
  readonly monitor: Monitor;
  opened?: OpenCache;
}

interface Closable {
  close(): MaybePromise<void>;
}

/** Builds each cache on first use, and owns what their backends share. */
export class CacheRegistry {
  readonly caches = new Map<string, RegisteredCache>();
  readonly #shared = new Map<unknown, Closable>();
  readonly #directory: string;
  readonly #cacheDirectory: CacheDirectory;
  readonly #codecs: Codecs;
  readonly #telemetry: CacheTelemetry | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    resolved: readonly ResolvedCache[],
    private readonly options: CacheManagerOptions,
    events: Emitter<CacheEvents>,
  ) {
    const { directory = '.cache/unstale', includeKeys = false, telemetry, trackDependencies = true } = options;
    this.#directory = resolve(directory);
    this.#cacheDirectory = new CacheDirectory(trackDependencies, (name) => {
      if (this.caches.has(name) && !this.#closing) this.open(name);
    });
    this.#codecs = new Codecs(options.codecs);
    this.#telemetry = createCacheTelemetry(events, { telemetry, includeKeys });
    for (const cache of resolved) {
      const { name } = cache.description;
      this.caches.set(name, { ...cache, monitor: new Monitor(name, events, includeKeys) });
    }
  }

  open(name: string): OpenCache {
    const cache = this.caches.get(name);
    if (!cache) {
      const hint = didYouMean(String(name), this.caches.keys()) || ' Register it in "cacheConfigurations".';
      throw new UnstaleError('NO_SUCH_CACHE', `There is no cache "${String(name)}".${hint}`);
    }
    this.checkOpen();
    return (cache.opened ??= this.#build(cache));
  }

  checkOpen(): void {
    if (this.#closing) throw new UnstaleError('CLOSED', 'The cache manager was used after close(). Create a new one.');
  }

  close(): Promise<void> {
    const closeAll = (all: Iterable<Closable | undefined>) =>
      runEach(all, (one) => one?.close(), { code: 'CLOSE_FAILED', describe: () => 'A backend could not be closed' });
    return (this.#closing ??= closeAll([...this.caches.values()].map(({ opened }) => opened)).finally(() =>
      closeAll(this.#shared.values()),
    ));
  }

  #build({ description, factory, monitor }: RegisteredCache): OpenCache {
    const { prefix = '', clock = systemClock, secret } = this.options;
    // Escaping keeps every pair of prefix and name apart, whatever they hold.
    const namespace = `unstale:${encodeURIComponent(prefix)}:${encodeURIComponent(description.name)}:`;
    const context: BackendContext = {
      cacheName: description.name,
      namespace,
      options: description.options,
      directory: this.#directory,
      clock,
      reportError: monitor.error,
      reportEviction: monitor.eviction,
      reportBreaker: monitor.breaker,
      share: <Resource extends Closable>(id: unknown, create: () => Resource) => {
        if (!this.#shared.has(id)) this.#shared.set(id, create());
        return this.#shared.get(id) as Resource;
      },
    };
    const backend = factory
      ? createCustomBackend(factory, context)
      : (BACKENDS[description.backend as BackendName].create(context) as Backend);
    const disabled = description.backend === 'null';
    const isShared = description.backend !== 'transientMemory' && !disabled;
    const local = (isShared && description.local) || undefined;
    const opened = openCache({
      ...description,
      backend,
      codecs: this.#codecs,
      disabled,
      directory: this.#cacheDirectory,
      namespace,
      local,
      secret,
      clock,
      monitor,
    });
    return { ...opened, cache: this.#telemetry?.trace(opened.cache) ?? opened.cache };
  }
}
