import type { Cache } from '@unstale/core';
import { formatCount, formatDuration, median, percentile } from '@unstale/demo';
import { hasId } from '../data/values.js';
import type { Environment, Row, Trial } from '../harness/row.js';
import { openManager } from '../stores/unstale.js';
import { BACKENDS, headingFor, MEMORY, type Backend } from './backends.js';

/** Each timed flush has a tag of its own, since a tag that was flushed before covers nothing. */
const TAGS = 250;
const BATCH = 1000;
const WARM_UP_FLUSHES = 500;
const keyOf = (id: number): string => `page:${id}`;

async function fillInGroups(cache: Cache, entries: number): Promise<void> {
  const perGroup = entries / TAGS;
  for (let group = 0; group < TAGS; group++) {
    for (let start = 0; start < perGroup; start += BATCH) {
      const ids = Array.from({ length: Math.min(BATCH, perGroup - start) }, (_, n) => (start + n) * TAGS + group);
      const batch = ids.map((id) => [keyOf(id), { id }] as const);
      await cache.setMany(batch, { tags: ['all', `group:${group}`] });
    }
  }
}

/** Times one flush, and checks that it turned an entry from a hit into a miss. */
async function timeFlush(cache: Cache, tag: string, covered: number): Promise<number> {
  if (!hasId(await cache.get(keyOf(covered)), covered))
    throw new Error(`An entry of ${tag} was lost before its flush.`);
  const start = performance.now();
  await cache.flushByTag(tag);
  const seconds = (performance.now() - start) / 1000;
  if ((await cache.get(keyOf(covered))) !== undefined) throw new Error(`An entry of ${tag} survived its flush.`);
  return seconds;
}

export async function flushTrial(backend: Backend, entries: number, environment: Environment): Promise<Trial> {
  const roomy = { backend: 'transientMemory', options: { maxBytes: 2 ** 31 } } as const;
  const cache = (await openManager(environment, backend === MEMORY ? roomy : backend.configure(environment))).getCache(
    'bench',
  );
  await fillInGroups(cache, entries);
  for (let flush = 0; flush < WARM_UP_FLUSHES; flush++) {
    await cache.set(keyOf(-1), { id: -1 }, { tags: ['warm-up'] });
    await timeFlush(cache, 'warm-up', -1);
  }

  const times: number[] = [];
  const perRound = Math.floor((TAGS - 1) / environment.rounds);
  return {
    async round() {
      for (let flush = 0; flush < perRound; flush++) {
        times.push(await timeFlush(cache, `group:${times.length}`, times.length));
      }
      return median(times.slice(-perRound));
    },
    async details() {
      const last = await timeFlush(cache, 'all', TAGS - 1);
      return { p99: percentile(times, 0.99), note: `the tag on all entries: ${formatDuration(last)}` };
    },
  };
}

export const flushRows: Row[] = BACKENDS.map((backend) => ({
  ...headingFor(backend, 'flush', 'tag flush'),
  unit: 'seconds',
  contenders: [1_000_000, 1000].map((entries, index) => ({
    name: `${formatCount(entries)} entries`,
    target: index === 0 ? undefined : { atMost: 2 },
    open: (environment) => flushTrial(backend, entries, environment),
  })),
}));
