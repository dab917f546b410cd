import type { Row } from '../harness/row.js';
import {
  bentoInTwoLayers,
  bentoOnRedis,
  bentoOnSqlite,
  bentoUnserialized,
  withTagsFlushedOnce,
} from '../stores/bentocache.js';
import { ioredis, lru } from '../stores/baselines.js';
import { cacheManager } from '../stores/keyv.js';
import { onRedis, unstale } from '../stores/unstale.js';
import { firstReads, hits } from '../workloads/entries.js';
import { BACKENDS, DATABASE, contendersOf, headingFor, MEMCACHED, MEMORY, REDIS, storeRow } from './backends.js';

const CALLERS = 64;
const FLUSHED_ONCE = 'BentoCache, tags flushed once';

export const hitRows: Row[] = [
  storeRow(
    headingFor(MEMORY, 'hit', 'hit'),
    hits('1 KB'),
    contendersOf(MEMORY, { baseline: 2, bentocache: 10, keyv: 10 }),
  ),
  storeRow(headingFor(MEMORY, 'hit-no-copy', 'hit, copy: false'), hits('1 KB'), [
    ['Unstale', unstale(() => ({ backend: 'transientMemory', options: { copy: false } }))],
    ['lru-cache, awaited', lru(10_000), 0.5],
    ['cache-manager', cacheManager, 1.2],
    ['BentoCache, serialize: false', bentoUnserialized],
  ]),
  storeRow(headingFor(REDIS, 'hit', 'hit, 1 caller'), hits('1 KB'), [
    ...contendersOf(REDIS, { baseline: 0.8, bentocache: 5 }),
    [FLUSHED_ONCE, withTagsFlushedOnce(bentoOnRedis)],
  ]),
  storeRow(headingFor(REDIS, 'hit-64', 'hit, 64 callers'), hits('1 KB', CALLERS), [
    ...contendersOf(REDIS, { baseline: 1.5, bentocache: 15, keyv: 1.5 }),
    [FLUSHED_ONCE, withTagsFlushedOnce(bentoOnRedis)],
    ['ioredis + JSON, auto-pipelining', ioredis(true)],
  ]),
  storeRow(headingFor(REDIS, 'hit-local', 'hit with a local layer'), hits('1 KB'), [
    ['Unstale', unstale((environment) => ({ ...onRedis(environment), local: { maxStaleness: 60 } }))],
    ['BentoCache, L1 + L2 + bus', bentoInTwoLayers],
  ]),
  storeRow(headingFor(MEMCACHED, 'hit', 'hit, 1 caller'), hits('1 KB'), contendersOf(MEMCACHED, { baseline: 0.7 })),
  storeRow(
    headingFor(MEMCACHED, 'hit-64', 'hit, 64 callers'),
    hits('1 KB', CALLERS),
    contendersOf(MEMCACHED, { baseline: 1.2, keyv: 1.5 }),
  ),
  storeRow(headingFor(DATABASE, 'hit', 'hit'), hits('1 KB'), [
    ...contendersOf(DATABASE, { baseline: 0.6, bentocache: 5 }),
    [FLUSHED_ONCE, withTagsFlushedOnce(bentoOnSqlite)],
  ]),
  // More than the backend remembers, so that every hit fetches its record.
  storeRow(
    headingFor(DATABASE, 'hit-many', 'hit, 20,000 keys'),
    hits('1 KB', 1, 20_000),
    contendersOf(DATABASE).slice(0, 2),
  ),
];

export const sizeRows: Row[] = BACKENDS.flatMap((backend) => [
  storeRow(headingFor(backend, 'small', 'hit, 50 B'), hits('50 B'), contendersOf(backend)),
  storeRow(headingFor(backend, 'large', 'hit, 100 KB'), hits('100 KB'), contendersOf(backend)),
]);

export const firstReadRows: Row[] = [REDIS, MEMCACHED, DATABASE].map((backend) =>
  storeRow(headingFor(backend, 'first-read', 'first read of a key'), firstReads, contendersOf(backend)),
);
