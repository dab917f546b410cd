import type { Cache, Emitter } from '@unstale/core';
import type { DatabaseEvents } from '../api/observation.js';
import type { DataSource } from '../connections/data-source.js';
import type { SchemaMarkers } from '../schema-tracking/schema-markers.js';
import type { Changes } from './changes.js';
import type { ResultStats } from './result-stats.js';

/** A server may still be at work on a write after its connection was lost, so its invalidation is repeated. */
const REPEAT_AFTER_MS = [1000, 5000, 30_000];

type Target = Pick<DataSource, 'name' | 'tag' | 'clock'>;

/**
 * Flushes a write's tags. After DDL it also removes the schema marker, so other processes reload the schema.
 */
export class Invalidator {
  readonly caches: Set<Cache<unknown>>;
  readonly #schemaMarkers: SchemaMarkers;
  readonly #stats: ResultStats;
  readonly #events: Emitter<DatabaseEvents>;
  readonly #repeats = new Set<() => void>();

  constructor(
    caches: Set<Cache<unknown>>,
    schemaMarkers: SchemaMarkers,
    stats: ResultStats,
    events: Emitter<DatabaseEvents>,
  ) {
    this.caches = caches;
    this.#schemaMarkers = schemaMarkers;
    this.#stats = stats;
    this.#events = events;
  }

  /** Rejects unless every cache confirmed the flush. A cache that did not keeps retrying by itself. */
  async invalidate(dataSource: Target, changes: Changes): Promise<void> {
    const { tables } = changes;
    if (!tables) return;
    // Counted without a cache too, so that whoever adds one later can tell that it missed writes.
    this.#stats.countInvalidation(dataSource.name, tables);
    if (this.caches.size === 0) return;
    if (this.#events.listening.invalidation) {
      this.#events.emit('invalidation', {
        connection: dataSource.name,
        tables: tables === 'all' ? tables : [...tables],
      });
    }
    const { tags } = changes;
    // The marker is removed first, so that a process which loads rows after the flush already sees the new schema.
    const removals = changes.schema ? await this.#schemaMarkers.remove(dataSource) : [];
    const flushes = await Promise.allSettled(Array.from(this.caches, (cache) => cache.flushByTags(tags)));
    for (const outcome of [...removals, ...flushes]) if (outcome.status === 'rejected') throw outcome.reason;
  }

  repeatLater(dataSource: Target, changes: Changes): void {
    if (!changes.tables || this.caches.size === 0) return;
    for (const delay of REPEAT_AFTER_MS) {
      const cancel = dataSource.clock.setTimer(() => {
        this.#repeats.delete(cancel);
        this.invalidate(dataSource, changes).catch(this.report);
      }, delay);
      this.#repeats.add(cancel);
    }
  }

  close(): void {
    for (const cancel of this.#repeats) cancel();
  }

  readonly report = (error: unknown): void => this.#events.emit('error', { error });
}
