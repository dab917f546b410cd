import { toSeconds, type SetOptions } from '@unstale/core';
import { startRedis } from '@unstale/testing';
import type { Scenario } from '../scenario.js';
import type { Value } from './entries.js';
import { createWorkload, type SoakedCache } from './workload.js';

/**
 * The same workload and checker on a peer, with no faults at all. It makes no promise about an invalidation that
 * overtakes a loader, so a checker that works has to find stale reads here.
 */
export const bentoCacheScenario: Scenario<{ host: string; port: number }> = {
  name: 'bentocache',
  needs: ['redis'],
  expectStale: true,
  maxOperations: 50_000,
  async start() {
    const server = await startRedis();
    return { setup: { host: server.host, port: server.port }, faults: [], stop: () => server.stop() };
  },
  async connect(connection, worker) {
    const { BentoCache, bentostore } = await import('bentocache');
    const { redisDriver } = await import('bentocache/drivers/redis');
    const stores = { main: bentostore().useL2Layer(redisDriver({ connection })) };
    const bento = new BentoCache({ default: 'main', stores });
    const entry = (key: string, { tags = [], lifetime = 60 }: SetOptions = {}) => {
      return { key, tags: [...tags], ttl: toSeconds(lifetime) * 1000 };
    };
    const cache: SoakedCache = {
      get: (key) => bento.get<Value | undefined>({ key }),
      set: async (key, value, options) => void (await bento.set({ ...entry(key, options), value })),
      getOrSet(key, loader, options) {
        return bento.getOrSet({
          ...entry(key, options),
          factory: ({ setTags }) => loader({ addTags: (...tags) => setTags(tags.flat()) }),
        });
      },
      remove: async (key) => void (await bento.delete({ key })),
      flushByTag: async (tag) => void (await bento.deleteByTag({ tags: [tag] })),
      flush: () => bento.clear(),
    };
    return { runOperation: createWorkload(cache, worker), close: () => bento.disconnectAll() };
  },
};
