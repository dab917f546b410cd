import type { BuiltInBackend, Clock } from '@unstale/core';
import type { Monitor } from '../monitor.js';
import type { Keyspace } from '../records/keyspace.js';
import type { RecordFormat } from '../records/records.js';
import type { TagSets } from '../records/tag-sets.js';
import type { SeenDeadlines } from './seen-deadlines.js';

/** A record as the backend holds it: bytes, or an object in memory. Only the format looks inside. */
export type Stored = object;

/** What every part of one cache works with. */
export interface Storage {
  readonly backend: BuiltInBackend<Stored>;
  readonly format: RecordFormat<Stored>;
  readonly keyspace: Keyspace;
  readonly tagSets: TagSets;
  readonly deadlines: SeenDeadlines;
  readonly clock: Clock;
  readonly monitor: Monitor;
}
