// tsyringe refuses to load without it.
import 'reflect-metadata';
import { describeValue, UnstaleError, type CacheProvider } from '@unstale/core';
import { inject, type DependencyContainer } from 'tsyringe';

const injectionTokenOf = (name: string) => `cache.${name}`;

/**
 * Registers each cache in a tsyringe container, under the injection token `cache.<name>`. A cache is built when a
 * service first needs it.
 *
 * @throws `INVALID_ARGUMENT` if `caches` is not a cache manager.
 */
export function registerCaches(container: DependencyContainer, caches: CacheProvider): void {
  if (typeof (caches as Partial<CacheProvider> | undefined)?.cacheNames !== 'function') {
    throw new UnstaleError('INVALID_ARGUMENT', 'Call registerCaches with the container first and the manager second.');
  }
  for (const name of caches.cacheNames()) {
    container.register(injectionTokenOf(name), { useFactory: () => caches.getCache(name) });
  }
}

/**
 * Injects the cache of this name into a constructor parameter. Call `registerCaches` before resolving the service.
 *
 * @throws `INVALID_ARGUMENT` if `name` is not a non-empty string.
 * @example
 * constructor(@injectCache('news_list') private readonly cache: Cache<Article[]>) {}
 */
export function injectCache(name: string): ParameterDecorator {
  if (typeof name !== 'string' || name === '') {
    throw new UnstaleError('INVALID_ARGUMENT', `Give @injectCache the name of a cache, not ${describeValue(name)}.`);
  }
  return inject(injectionTokenOf(name));
}
