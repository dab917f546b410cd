import { randomUUID } from 'node:crypto';
import { type Cache, untracked } from '@unstale/core';
import type { DataSource } from '../connections/data-source.js';
import type { Session } from '../connections/session.js';
import type { SchemaSnapshot } from './schema-tracker.js';

/**
 * Announces DDL to other processes. Each result cache holds a random marker for each database, and a process removes
 * it after it has changed the schema. Reading the marker costs far less than asking a server for its schema version.
 */
export class SchemaMarkers {
  readonly #caches: ReadonlySet<Cache<unknown>>;
  readonly #lastSeen = new Map<DataSource, string>();

  constructor(resultCaches: ReadonlySet<Cache<unknown>>) {
    this.#caches = resultCaches;
  }

  /** Gives each cache's outcome, and never rejects. */
  remove(dataSource: DataSource): Promise<PromiseSettledResult<unknown>[]> {
    return Promise.allSettled(Array.from(this.#caches, (cache) => cache.remove(markerKey(dataSource))));
  }

  /**
   * The schema, including DDL that other processes have announced. Use it wherever the schema decides which tags are
   * flushed or stored: a trigger or a view that we did not know of would leave stale rows. It checks once per session.
   */
  async latestSchema(session: Session): Promise<SchemaSnapshot> {
    const { dataSource } = session;
    if (!session.markerChecked && this.#caches.size > 0) {
      session.markerChecked = true;
      if (dataSource.traits.inProcess) dataSource.schemaTracker.recheckNextTime();
      else await this.#recheckIfChanged(dataSource);
    }
    return session.snapshot();
  }

  async #recheckIfChanged(dataSource: DataSource): Promise<void> {
    const reads = await Promise.allSettled(
      Array.from(this.#caches, (cache) => untracked(() => cache.getOrSet(markerKey(dataSource), () => randomUUID()))),
    );
    // A marker that cannot be read counts as changed.
    const marker = reads.map((read) => (read.status === 'fulfilled' ? read.value : randomUUID())).join();
    if (marker === this.#lastSeen.get(dataSource)) return;
    this.#lastSeen.set(dataSource, marker);
    dataSource.schemaTracker.recheckNextTime();
  }
}

function markerKey(dataSource: DataSource): string {
  return `schema:${dataSource.tag}`;
}
