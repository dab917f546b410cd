import type { Clock } from '@unstale/core';
import { type SchemaMarkers, type SchemaSnapshot, SchemaTracker } from '@unstale/dbal';
import { databaseTag, type TagScope } from '@unstale/invalidation';
import { LRUCache } from 'lru-cache';
import type { ConnectionState, Engine, OwnQuery } from './driver.js';

/** Each role and search path sees its own schema. */
const MAX_SCHEMAS = 100;

/** A schema, and the marker that other processes remove when they change it. */
export interface KnownSchema {
  readonly scope: TagScope;
  readonly fingerprint: string;
  readonly marker: string;
}

/** The schema as the connections with one `visibility` see it. */
export class VisibleSchema {
  /** The last one read, unless this process has run DDL since. */
  known: KnownSchema | undefined;
  readonly tracker: SchemaTracker;
  readonly #scopes = new WeakMap<SchemaSnapshot, TagScope>();
  #marker: string | undefined;
  #announcement: { fingerprint: string; done: Promise<unknown> | undefined } | undefined;

  constructor(
    private readonly schemas: Schemas,
    readonly tag: string,
  ) {
    const { dialect, readSchema } = schemas.engine;
    this.tracker = new SchemaTracker({ dialect, readSchema }, schemas.clock);
  }

  /** Includes all DDL that has been announced, and any other that is older than a second. */
  async latest(query: OwnQuery): Promise<KnownSchema> {
    const { markers, engine, by } = this.schemas;
    const marker = await markers.read(this);
    if (marker !== this.#marker) this.tracker.recheckNextTime();
    else if (this.known?.marker === marker && this.tracker.isFresh) return this.known;
    this.#marker = marker;
    const raw = { schemaVersion: async () => JSON.stringify(await query(engine.schemaVersionSql)) };
    const snapshot = await this.tracker.snapshot({ query, raw, call: async (work) => work(raw) });
    // We may be the first to see another program's DDL. Before we cache rows by a new column, writers must know of it.
    if (this.#announcement?.fingerprint !== snapshot.fingerprint) {
      this.#announcement = { fingerprint: snapshot.fingerprint, done: markers.remove(this) };
    }
    const announcement = this.#announcement;
    if (announcement.done) {
      await announcement.done;
      announcement.done = undefined;
      return this.latest(query);
    }
    const scope = this.#scopes.get(snapshot) ?? { tag: this.tag, schema: snapshot.schema, by };
    this.#scopes.set(snapshot, scope);
    const known = { scope, fingerprint: snapshot.fingerprint, marker };
    if (marker === this.#marker && snapshot === this.tracker.current) this.known = known;
    return known;
  }

  forget(certain: boolean): void {
    this.known = this.#marker = undefined;
    if (certain) this.tracker.reloadNextTime();
    else this.tracker.recheckNextTime();
  }
}

export class Schemas {
  readonly #visible = new LRUCache<string, VisibleSchema>({ max: MAX_SCHEMAS });

  constructor(
    readonly engine: Engine,
    readonly markers: SchemaMarkers,
    readonly clock: Clock,
    readonly by: TagScope['by'],
  ) {}

  of({ visibility, database }: ConnectionState): VisibleSchema {
    let schema = this.#visible.get(visibility);
    if (!schema) {
      schema = new VisibleSchema(this, databaseTag(this.engine.dialect, database));
      this.#visible.set(visibility, schema);
    }
    return schema;
  }

  /** After a statement that changed the schema, or may have. */
  forget(certain: boolean): void {
    for (const schema of this.#visible.values()) schema.forget(certain);
  }
}
