import { formatCount, seededRandom, zipf } from '@unstale/demo';
import { hasId, makeEntry, type ValueSize } from '../data/values.js';
import { heldBytes } from '../harness/heap.js';
import type { Environment, Row, Trial } from '../harness/row.js';
import { lru } from '../stores/baselines.js';
import { getOrSetOf, type OpenStore } from '../stores/store.js';
import { openManager, unstale } from '../stores/unstale.js';

const MAX_BYTES = 16_000_000;

/** Writes and reads entries until half as many were evicted as fit, and weighs what the cache then holds. */
async function heldTrial(size: ValueSize, environment: Environment): Promise<Trial> {
  let entries = 0;
  async function round(): Promise<number> {
    const before = await heldBytes();
    const caches = await openManager(environment, { backend: 'transientMemory', options: { maxBytes: MAX_BYTES } });
    const cache = caches.getCache('bench');
    let [written, evicted] = [0, 0];
    caches.on('eviction', () => evicted++);
    while (evicted * 3 <= written) {
      if (written * 10 > MAX_BYTES) throw new Error('The cache does not evict.');
      const { key, value, tags } = makeEntry(written, size);
      await cache.set(key, value, { tags });
      if (!hasId(await cache.get(key), written)) throw new Error(`${key} was not stored.`);
      written++;
    }
    const held = (await heldBytes()) - before;
    entries = written - evicted;
    await caches.close();
    return held;
  }
  // The first filling also loads and compiles code.
  await round();
  return { round, details: async () => ({ note: `${formatCount(entries)} entries` }) };
}

const heldRow = (id: string, size: ValueSize): Row => ({
  id,
  title: `Held by a full memory cache, ${size} values`,
  unit: 'bytes',
  contenders: [
    { name: 'Unstale', open: (environment) => heldTrial(size, environment) },
    { name: 'maxBytes', target: { atMost: 1.5 }, open: async () => ({ round: async () => MAX_BYTES }) },
  ],
});

const CAPACITY = 1000;
const VISITED_KEYS = 10_000;
const SCANS = 10;
const VISITS_BETWEEN_SCANS = 3000;

/** The hit rate of Zipf visitors, while a crawler now and then reads `scanLength` keys that nobody asks for again. */
export async function scanTrial(open: OpenStore, scanLength: number, environment: Environment): Promise<Trial> {
  const getOrSet = getOrSetOf(await open(environment));
  const popular = zipf(seededRandom(3), VISITED_KEYS);
  let crawled = VISITED_KEYS;

  async function isHit(id: number): Promise<boolean> {
    let loaded = false;
    const value = await getOrSet(`page:${id}`, () => ((loaded = true), { id }), []);
    if (!hasId(value, id)) throw new Error(`page:${id} gave a wrong value.`);
    return !loaded;
  }

  async function round(): Promise<number> {
    let hits = 0;
    for (let scan = 0; scan < SCANS; scan++) {
      for (let page = 0; page < scanLength; page++) await isHit(crawled++);
      for (let visit = 0; visit < VISITS_BETWEEN_SCANS; visit++) if (await isHit(popular())) hits++;
    }
    return hits / (SCANS * VISITS_BETWEEN_SCANS);
  }
  await round();
  return { round };
}

const bounded = unstale(() => ({ backend: 'transientMemory', options: { maxEntries: CAPACITY } }));

const scanRow = (id: string, title: string, scanLength: number): Row => ({
  id,
  title,
  unit: 'share',
  contenders: [
    { name: 'Unstale', open: (environment) => scanTrial(bounded, scanLength, environment) },
    { name: 'lru-cache', open: (environment) => scanTrial(lru(CAPACITY), scanLength, environment) },
  ],
});

export const memoryRows: Row[] = [
  heldRow('held', '1 KB'),
  heldRow('held-small', '50 B'),
  heldRow('held-large', '100 KB'),
  scanRow('scan', 'Hit rate while scans pass through', 2 * CAPACITY),
  scanRow('scan-none', 'Hit rate with no scan', 0),
];
