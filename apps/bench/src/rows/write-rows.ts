import type { Row } from '../harness/row.js';
import { unstale } from '../stores/unstale.js';
import { misses, writes } from '../workloads/entries.js';
import { mix } from '../workloads/mix.js';
import { BACKENDS, contendersOf, headingFor, MEMORY, storeRow } from './backends.js';

export const writeRows: Row[] = BACKENDS.flatMap((backend) => [
  storeRow(headingFor(backend, 'set', 'set'), writes, contendersOf(backend, { bentocache: 1 })),
  storeRow(headingFor(backend, 'miss', 'getOrSet miss'), misses, contendersOf(backend)),
]);

/** Only caches with tags can take part. */
export const mixRows: Row[] = BACKENDS.map((backend) =>
  storeRow(headingFor(backend, 'mix', 'mix'), mix(backend === MEMORY ? 20_000 : 1500), [
    ['Unstale', unstale(backend.configure)],
    ['BentoCache', backend.bentocache],
  ]),
);
