import type { Cache, CacheEvents } from '@unstale/core';
import { loadApi } from './api.js';
import { recordCacheMetrics } from './cache-metrics.js';
import { traceCache } from './traced-cache.js';

export interface CacheEventSource {
  on<Name extends keyof CacheEvents>(name: Name, listener: (event: CacheEvents[Name]) => void): unknown;
}

export interface CacheTelemetry {
  /** The same cache, with a span for every call. */
  trace<Value>(cache: Cache<Value>): Cache<Value>;
}

/** `undefined` when telemetry is off: nothing then listens, is wrapped or is loaded. */
export function createCacheTelemetry(
  events: CacheEventSource,
  options: { readonly telemetry?: boolean | undefined; readonly includeKeys?: boolean | undefined },
): CacheTelemetry | undefined {
  const api = loadApi(options.telemetry);
  if (!api) return undefined;
  recordCacheMetrics(api, events);
  return { trace: (cache) => traceCache(api, cache, options.includeKeys ?? false) };
}
