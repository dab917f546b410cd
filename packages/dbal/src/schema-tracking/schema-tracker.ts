import type { Clock, MaybePromise } from '@unstale/core';
import type { Schema } from '@unstale/sql';
import type { Driver, DriverConnection, NativeQuery } from '../drivers/driver.js';
import { fingerprintOf, hasSchemaReader, readSchema } from '../schema/index.js';

/** A check that takes longer than this is made less often, down to a thirtieth of the usual rate. */
const CHEAP_CHECK_MS = 10;
const MAX_SLOWDOWN = 30;
const UNREAD = Symbol('unread');

type SchemaDriver = Pick<Driver, 'dialect' | 'schemaCheckInterval' | 'readSchema'>;
type VersionSource = Pick<DriverConnection, 'schemaVersion' | 'schemaVersionNow'>;

/** What the tracker needs of a connection. */
interface SchemaConnection {
  readonly raw: VersionSource;
  readonly query: NativeQuery;
  call<Result>(work: (raw: VersionSource) => MaybePromise<Result>): Promise<Result>;
}

/**
 * The schema as it was read at one time. The object is reused while the schema is unchanged, so compare by identity.
 */
export interface SchemaSnapshot {
  /** It gains PostgreSQL's `namespaces` as statements name them. */
  schema: Schema | undefined;
  /** Covers all but those namespaces. */
  readonly fingerprint: string;
}

/**
 * Holds a database's schema. Before a statement it compares the engine's schema version, at most once per interval, and
 * reads the schema again if that differs. Whatever else learns of DDL calls `recheckNextTime` or `reloadNextTime`. See
 * "Schema freshness" in docs/dbal-internals.md.
 */
export class SchemaTracker {
  /** The last one read, which may be out of date. */
  current: SchemaSnapshot | undefined;
  readonly #driver: SchemaDriver;
  readonly #clock: Clock;
  readonly #interval: number;
  #version: unknown = UNREAD;
  #freshUntil = -Infinity;
  #check: Promise<SchemaSnapshot> | undefined;
  /** Counts calls of `recheckNextTime`. A check that began before the latest one must not mark the schema as fresh. */
  #recheckRequests = 0;

  constructor(driver: SchemaDriver, clock: Clock) {
    this.#driver = driver;
    this.#clock = clock;
    this.#interval = (driver.schemaCheckInterval ?? 1) * 1000;
  }

  /** Whether the last check is recent enough that none is due. */
  get isFresh(): boolean {
    return this.#freshUntil === Infinity || this.#clock.monotonic() < this.#freshUntil;
  }

  /** `current`, unless this process has changed the schema since. */
  get lastKnown(): SchemaSnapshot | undefined {
    return this.#version === UNREAD ? undefined : this.current;
  }

  /** Whether `current` is known to be up to date, without waiting. An engine in this process is asked synchronously. */
  checkNow({ raw }: SchemaConnection): boolean {
    if (this.isFresh) return true;
    const start = this.#clock.monotonic();
    if (this.#version === undefined || raw.schemaVersionNow?.() !== this.#version) return false;
    this.#freshUntil = start + this.#interval;
    return true;
  }

  /**
   * The schema, checked first if a check is due. Concurrent callers share one check. It runs on a connection that its
   * caller already holds, so waiting for it cannot deadlock.
   */
  async snapshot(connection: SchemaConnection): Promise<SchemaSnapshot> {
    if (this.isFresh) return this.current!;
    // A shared check may have failed because of its own connection, so try again on this one.
    if (this.#check) return this.#check.catch(() => this.#verify(connection));
    const check = (this.#check = this.#verify(connection));
    try {
      return await check;
    } finally {
      if (this.#check === check) this.#check = undefined;
    }
  }

  /** Makes the next statement compare the schema version. */
  recheckNextTime(): void {
    this.#recheckRequests++;
    this.#freshUntil = -Infinity;
    this.#check = undefined;
  }

  /** Makes the next statement read the whole schema, whatever its version. */
  reloadNextTime(): void {
    this.recheckNextTime();
    this.#version = UNREAD;
  }

  /**
   * Reads the schema without storing it. `undefined` if neither the driver nor Unstale has a reader for the dialect.
   */
  async readSchema({ query }: SchemaConnection): Promise<Schema | undefined> {
    const { dialect } = this.#driver;
    if (this.#driver.readSchema) return this.#driver.readSchema(query);
    return hasSchemaReader(dialect) ? readSchema(dialect, query) : undefined;
  }

  async #verify(connection: SchemaConnection): Promise<SchemaSnapshot> {
    const requestsAtStart = this.#recheckRequests;
    const start = this.#clock.monotonic();
    const version = await connection.call((raw) => raw.schemaVersion?.());
    const slowdown = Math.min(Math.max((this.#clock.monotonic() - start) / CHEAP_CHECK_MS, 1), MAX_SLOWDOWN);
    const snapshot = version !== undefined && version === this.#version ? this.current! : await this.#read(connection);
    if (requestsAtStart === this.#recheckRequests) {
      const interval = version === undefined ? Infinity : this.#interval;
      this.current = snapshot;
      this.#version = version;
      this.#freshUntil = start + interval * slowdown;
    }
    return snapshot;
  }

  async #read(connection: SchemaConnection): Promise<SchemaSnapshot> {
    const schema = await this.readSchema(connection);
    const fingerprint = schema ? fingerprintOf(schema) : '';
    const isUnchanged = fingerprint === this.current?.fingerprint && !this.current.schema?.namespaces;
    return isUnchanged ? this.current! : { schema, fingerprint };
  }
}
