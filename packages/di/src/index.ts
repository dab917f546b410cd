// tsyringe refuses to load without it.
import 'reflect-metadata';
import { describeValue, UnstaleError, type CacheProvider } from '@unstale/core';
import { inject, type DependencyContainer } from 'tsyringe';

const tokenOf = (name: string) => `cache.${name}`;

/** Registers each cache under the token `cache.<name>`. A cache is built when a service first needs it. */
export function registerCaches(container: DependencyContainer, caches: CacheProvider): void {
  if (typeof (caches as Partial<CacheProvider> | undefined)?.cacheNames !== 'function') {
    throw new UnstaleError('INVALID_ARGUMENT', 'Call registerCaches with the container first and the manager second.');
  }
  for (const name of caches.cacheNames()) {
    container.register(tokenOf(name), { useFactory: () => caches.getCache(name) });
  }
}

/**
 * Marks a constructor parameter as a named cache.
 *
 * @example
 * constructor(@injectCache('news_list') private readonly cache: Cache<Article[]>) {}
 */
export function injectCache(name: string): ParameterDecorator {
  if (typeof name !== 'string' || name === '') {
    throw new UnstaleError('INVALID_ARGUMENT', `Give @injectCache the name of a cache, not ${describeValue(name)}.`);
  }
  return inject(tokenOf(name));
}
