import type { CacheEvents } from '@unstale/core';
import type { Api } from './api.js';
import { DURATION, currentInstruments } from './instruments.js';
import { errorType } from './spans.js';
import type { CacheEventSource } from './cache-telemetry.js';

export const CACHE_NAME = 'unstale.cache.name';

const BREAKER_LEVELS = { closed: 0, 'half-open': 1, open: 2 };

/** Counts events as they happen, so that nothing is lost when the manager closes before the last export. */
export function recordCacheMetrics(api: Api, events: CacheEventSource): void {
  const instruments = currentInstruments(api, (meter) => {
    const counter = (name: string, description: string) =>
      meter.createCounter(`unstale.cache.${name}`, { description });
    return {
      hit: counter('hits', 'Reads that found a value'),
      miss: counter('misses', 'Reads that found none'),
      stale: counter('stale_serves', 'Expired values that were served'),
      load: counter('loads', 'Loader runs'),
      notStored: counter('not_stored', 'Loader runs whose value was not stored'),
      set: counter('sets', 'Entries stored by set and setMany'),
      invalidation: counter('invalidations', 'Removals and flushes'),
      eviction: counter('evictions', 'Entries dropped to stay within a memory limit'),
      error: counter('errors', 'Failures, whether or not a caller saw them'),
      loadDuration: meter.createHistogram('unstale.cache.load.duration', { description: 'Loader time', ...DURATION }),
      breaker: meter.createGauge('unstale.cache.breaker.state', { description: '0 closed, 1 half open, 2 open' }),
    };
  });

  function count<Name extends Exclude<keyof CacheEvents, 'breaker'>>(
    name: Name,
    attributesOf?: (event: CacheEvents[Name]) => Record<string, string>,
  ): void {
    events.on(name, (event) => instruments()[name].add(1, { [CACHE_NAME]: event.cache, ...attributesOf?.(event) }));
  }

  for (const name of ['hit', 'miss', 'load', 'set', 'eviction'] as const) count(name);
  count('stale', ({ reason }) => ({ 'unstale.cache.stale.reason': reason }));
  count('notStored', ({ reason }) => ({ 'unstale.cache.not_stored.reason': reason }));
  count('invalidation', ({ kind }) => ({ 'unstale.cache.invalidation.kind': kind }));
  count('error', ({ error }) => ({ 'error.type': errorType(error) }));
  events.on('load', ({ cache, duration }) => instruments().loadDuration.record(duration, { [CACHE_NAME]: cache }));
  events.on('breaker', ({ cache, state }) =>
    instruments().breaker.record(BREAKER_LEVELS[state], { [CACHE_NAME]: cache }),
  );
}
