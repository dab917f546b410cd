import { RecentMap } from '@unstale/core';
import type Sqlite from 'better-sqlite3';
import { RecordReader } from './record-reader.js';

const MAX_BYTES = 2 ** 23;
/** Larger records are not kept: decoding them costs much more than fetching them. */
const LARGEST_RECORD = 2 ** 14;
/** One fetch in this many is kept. Popular records are soon kept, while reading many keys once costs little. */
const SAMPLE_INTERVAL = 16;

/**
 * Keeps recently read records in memory. Every read checks SQLite's `data_version`, which changes when another
 * connection commits, so nothing here is served out of date. This connection's own writes must call `forget`.
 */
export class RecentRecords {
  readonly #reader: RecordReader;
  readonly #dataVersion: Sqlite.Statement<[], number>;
  readonly #records = new RecentMap<Buffer>(MAX_BYTES, (key, value) => 300 + key.length + value.length);
  /** The `data_version` from before any of `#records` was read. */
  #version: number | undefined;
  #fetches = 0;

  constructor(database: Sqlite.Database) {
    this.#reader = new RecordReader(database);
    this.#dataVersion = database.prepare<[], number>('PRAGMA data_version').pluck();
    this.#version = this.#dataVersion.get();
  }

  getMany(keys: readonly string[]): (Buffer | undefined)[] {
    const known = this.#known(keys);
    if (known && this.#isUnchanged()) return known;
    const values = this.#reader.getMany(keys);
    if (++this.#fetches % SAMPLE_INTERVAL !== 0) return values;
    values.forEach((value, index) => {
      if (value && value.length <= LARGEST_RECORD) this.#records.set(keys[index]!, value);
    });
    return values;
  }

  forget(key: string): void {
    this.#records.delete(key);
  }

  forgetAll(): void {
    this.#records.clear();
  }

  #known(keys: readonly string[]): Buffer[] | undefined {
    const values: Buffer[] = [];
    for (const key of keys) {
      const value = this.#records.get(key);
      if (!value) return undefined;
      values.push(value);
    }
    return values;
  }

  #isUnchanged(): boolean {
    const version = this.#dataVersion.get();
    if (version === this.#version) return true;
    this.#version = version;
    this.forgetAll();
    return false;
  }
}
