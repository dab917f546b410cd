import { randomUUID } from 'node:crypto';
import { type Cache, untracked } from '@unstale/core';
import type { DataSource } from '../connections/data-source.js';
import type { Session } from '../connections/session.js';
import { warnOfStandby } from '../results/standby.js';
import type { SchemaSnapshot } from './schema-tracker.js';

/** A marker that expired would look like DDL. */
const UNLIMITED = { lifetime: 0 };

type Tagged = Pick<DataSource, 'tag'>;

/**
 * Announces DDL to other processes. Each result cache holds a random marker for each database, and a process removes
 * it after it has changed the schema. Reading the marker costs far less than asking a server for its schema version.
 */
export class SchemaMarkers {
  readonly #caches: ReadonlySet<Cache<unknown>>;
  readonly #lastSeen = new Map<DataSource, string>();
  /** The fingerprint of the schema for which this process last removed the marker. */
  readonly #announced = new Map<DataSource, string>();

  constructor(resultCaches: ReadonlySet<Cache<unknown>>) {
    this.#caches = resultCaches;
  }

  /** Gives each cache's outcome, and never rejects. */
  remove(dataSource: Tagged): Promise<PromiseSettledResult<unknown>[]> {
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
      else await Promise.all([this.#recheckIfChanged(dataSource), warnOfStandby(session)]);
    }
    const snapshot = await session.snapshot();
    if (this.#caches.size === 0 || dataSource.traits.inProcess || session.hasOwnSchema) return snapshot;
    if (this.#announced.get(dataSource) === snapshot.fingerprint) return snapshot;
    // We may be the first to see another program's DDL. Before we cache rows by a new column, writers must know of it.
    await this.remove(dataSource);
    this.#announced.set(dataSource, snapshot.fingerprint);
    session.markerChecked = false;
    return this.latestSchema(session);
  }

  /** Never rejects. A marker that cannot be read counts as changed. */
  async read(dataSource: Tagged): Promise<string> {
    const reads = await Promise.allSettled(
      Array.from(this.#caches, (cache) =>
        untracked(() => cache.getOrSet(markerKey(dataSource), () => randomUUID(), UNLIMITED)),
      ),
    );
    return reads.map((read) => (read.status === 'fulfilled' ? read.value : randomUUID())).join();
  }

  async #recheckIfChanged(dataSource: DataSource): Promise<void> {
    const marker = await this.read(dataSource);
    if (marker === this.#lastSeen.get(dataSource)) return;
    this.#lastSeen.set(dataSource, marker);
    dataSource.schemaTracker.recheckNextTime();
  }
}

function markerKey(dataSource: Tagged): string {
  return `schema:${dataSource.tag}`;
}
