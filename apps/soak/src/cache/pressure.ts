import { createCacheManager, type CacheConfiguration } from '@unstale/manager';
import type { Fault } from '../scenario.js';

const BATCH_SIZE = 200;
const MAX_BATCHES = 2000;
const WANTED_EVICTIONS = 5000;

/** Fills the servers from another cache until they have evicted. Sizes vary, as memcached evicts by size class. */
export function memoryPressure(configuration: CacheConfiguration, countEvictions: () => Promise<number>): Fault {
  let serial = 0;
  const nextEntry = () => [String(++serial), 'x'.repeat(serial % 4 === 0 ? 1 : (serial * 37) % 2000)] as const;
  return {
    name: 'memory exhausted',
    async inject() {
      const caches = createCacheManager({ cacheConfigurations: { filler: configuration } });
      const target = (await countEvictions()) + WANTED_EVICTIONS;
      try {
        for (let batch = 0; batch < MAX_BATCHES; batch++) {
          // A full server may refuse a write, which is part of the fault.
          await Promise.allSettled([caches.getCache('filler').setMany(Array.from({ length: BATCH_SIZE }, nextEntry))]);
          if (batch % 10 === 9 && (await countEvictions()) >= target) return;
        }
        throw new Error('the servers did not evict');
      } finally {
        await caches.close();
      }
    },
  };
}
