import type { Clock } from '@unstale/core';
import type { Schema } from '@unstale/sql';
import type { Driver } from '../drivers/driver.js';
import { fingerprintOf, readSchema } from '../schema/index.js';
import type { Connection } from './connection.js';

/** A check that takes longer than this is made less often, down to a thirtieth of the usual rate. */
const CHEAP_CHECK_MS = 10;
const MAX_SLOWDOWN = 30;
const UNREAD = Symbol('unread');

/** The same object for as long as the schema stays the same. */
export interface Snapshot {
  readonly schema: Schema | undefined;
  readonly fingerprint: string;
}

/** Knows a database's schema, and looks now and then, when a statement is due anyway, whether it has changed. */
export class SchemaWatch {
  /** The last one read, which may be out of date. */
  current: Snapshot | undefined;
  readonly #driver: Driver;
  readonly #clock: Clock;
  readonly #interval: number;
  #version: unknown = UNREAD;
  #trustedUntil = -Infinity;
  #check: Promise<Snapshot> | undefined;
  #doubts = 0;

  constructor(driver: Driver, clock: Clock) {
    this.#driver = driver;
    this.#clock = clock;
    this.#interval = (driver.schemaCheckInterval ?? 1) * 1000;
  }

  get trusted(): boolean {
    return this.#trustedUntil === Infinity || this.#clock.monotonic() < this.#trustedUntil;
  }

  /** `current`, unless this process has changed the schema since. */
  get presumed(): Snapshot | undefined {
    return this.#version === UNREAD ? undefined : this.current;
  }

  /** Whether `current` can be trusted without waiting. An engine in this process is asked on the spot. */
  confirm({ raw }: Connection): boolean {
    if (this.trusted) return true;
    const start = this.#clock.monotonic();
    if (this.#version === undefined || raw.schemaVersionNow?.() !== this.#version) return false;
    this.#trustedUntil = start + this.#interval;
    return true;
  }

  /** Whoever runs the check already holds a connection, so that waiting for it cannot deadlock. */
  async snapshot(connection: Connection): Promise<Snapshot> {
    if (this.trusted) return this.current!;
    // The failure of a check says more about its connection than about this one.
    if (this.#check) return this.#check.catch(() => this.#verify(connection));
    const check = (this.#check = this.#verify(connection));
    try {
      return await check;
    } finally {
      if (this.#check === check) this.#check = undefined;
    }
  }

  /** The next statement looks whether the schema changed. */
  doubt(): void {
    this.#doubts++;
    this.#trustedUntil = -Infinity;
    this.#check = undefined;
  }

  /** The next statement reads the schema again. */
  forget(): void {
    this.doubt();
    this.#version = UNREAD;
  }

  /** Reads it, and keeps nothing. `undefined` where neither the driver nor Unstale knows how. */
  async readSchema({ query }: Connection): Promise<Schema | undefined> {
    const { dialect } = this.#driver;
    if (this.#driver.readSchema) return this.#driver.readSchema(query);
    return dialect === 'oracle' || dialect === 'mssql' ? undefined : readSchema(dialect, query);
  }

  async #verify(connection: Connection): Promise<Snapshot> {
    const doubts = this.#doubts;
    const start = this.#clock.monotonic();
    const version = await connection.call((raw) => raw.schemaVersion?.());
    const slowdown = Math.min(Math.max((this.#clock.monotonic() - start) / CHEAP_CHECK_MS, 1), MAX_SLOWDOWN);
    const snapshot = version !== undefined && version === this.#version ? this.current! : await this.#read(connection);
    if (doubts === this.#doubts) {
      const interval = version === undefined ? Infinity : this.#interval;
      this.current = snapshot;
      this.#version = version;
      this.#trustedUntil = start + interval * slowdown;
    }
    return snapshot;
  }

  async #read(connection: Connection): Promise<Snapshot> {
    const schema = await this.readSchema(connection);
    const fingerprint = schema ? fingerprintOf(schema) : '';
    return fingerprint === this.current?.fingerprint ? this.current : { schema, fingerprint };
  }
}
