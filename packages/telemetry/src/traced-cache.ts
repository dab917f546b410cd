import type { Attributes, Span } from '@opentelemetry/api';
import { TOKEN_SOURCE, type Cache } from '@unstale/core';
import type { Api } from './api.js';
import { CACHE_NAME } from './cache-metrics.js';
import { DURATION, currentInstruments } from './instruments.js';
import { inSpan } from './spans.js';

const MAX_NAMES = 100;

export function traceCache<Value>(api: Api, cache: Cache<Value>, includeKeys: boolean): Cache<Value> {
  const duration = currentInstruments(api, (meter) =>
    meter.createHistogram('unstale.cache.operation.duration', { description: 'Time of a cache call', ...DURATION }),
  );

  function traced<T>(operation: string, names: Attributes, work: (span: Span) => T | PromiseLike<T>): Promise<T> {
    return inSpan(
      api,
      {
        name: `cache ${operation} ${cache.name}`,
        kind: api.SpanKind.INTERNAL,
        attributes: { [CACHE_NAME]: cache.name, 'unstale.cache.operation': operation },
        details: () => names,
        duration: operation === 'load' ? undefined : duration(),
        includeMessages: includeKeys,
      },
      work,
    );
  }

  // The arguments are not validated yet. Do not throw on bad ones here, so that the caller gets the cache's own error.
  // Surplus ones are passed on for the same reason.
  const listed = (attribute: string, names: unknown): Attributes =>
    includeKeys && Array.isArray(names) ? { [attribute]: names.slice(0, MAX_NAMES) as string[] } : {};
  const keys = (names: readonly string[]) => listed('unstale.cache.keys', names);
  const tags = (names: readonly string[]) => listed('unstale.cache.tags', names);

  /** The loader keeps its caller's trace, even if the cache starts it from a timer or from another caller's batch. */
  function tracedLoader<Args extends unknown[], T>(span: Span, loader: (...args: Args) => T | PromiseLike<T>) {
    if (typeof loader !== 'function') return loader;
    const context = api.trace.setSpan(api.context.active(), span);
    return (...args: Args) => api.context.with(context, () => traced('load', {}, () => loader(...args)));
  }

  return {
    ...{ [TOKEN_SOURCE]: Reflect.get(cache, TOKEN_SOURCE) as unknown },
    name: cache.name,
    get: (key, ...surplus) =>
      traced('get', keys([key]), async (span) => {
        const value = await cache.get(key, ...surplus);
        span.setAttribute('unstale.cache.hit', value !== undefined);
        return value;
      }),
    getMany: (names, ...surplus) =>
      traced('getMany', keys(names), async (span) => {
        const values = await cache.getMany(names, ...surplus);
        const hits = values.filter((value) => value !== undefined).length;
        span.setAttributes({ 'unstale.cache.hits': hits, 'unstale.cache.misses': values.length - hits });
        return values;
      }),
    has: (key) => traced('has', keys([key]), () => cache.has(key)),
    set: (key, value, options) => traced('set', keys([key]), () => cache.set(key, value, options)),
    setMany: (entries, options) => traced('setMany', {}, () => cache.setMany(entries, options)),
    getOrSet: (key, loader, options) =>
      traced('getOrSet', keys([key]), (span) => cache.getOrSet(key, tracedLoader(span, loader), options)),
    getOrSetMany: (names, loader, options) =>
      traced('getOrSetMany', keys(names), (span) => cache.getOrSetMany(names, tracedLoader(span, loader), options)),
    wrap(name, fn, options) {
      const cached = cache.wrap(name, fn, options);
      return (...args) => traced('wrap', {}, () => cached(...args));
    },
    dependencies: (key) => traced('dependencies', keys([key]), () => cache.dependencies(key)),
    remove: (key, ...surplus) => traced('remove', keys([key]), () => cache.remove(key, ...surplus)),
    removeMany: (names, ...surplus) => traced('removeMany', keys(names), () => cache.removeMany(names, ...surplus)),
    flush: (...surplus) => traced('flush', {}, () => cache.flush(...surplus)),
    flushByTag: (tag, ...surplus) => traced('flushByTag', tags([tag]), () => cache.flushByTag(tag, ...surplus)),
    flushByTags: (names, ...surplus) => traced('flushByTags', tags(names), () => cache.flushByTags(names, ...surplus)),
    collectGarbage: () => traced('collectGarbage', {}, () => cache.collectGarbage()),
  };
}
