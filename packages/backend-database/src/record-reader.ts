import { RecentMap } from '@unstale/core';
import type Sqlite from 'better-sqlite3';

/** Tag tokens are at most this size, and entries are always larger. */
const SMALL_BYTES = 20;
const MAX_REMEMBERED_BYTES = 2 ** 21;
/** An entry and its tokens are read in one statement, which takes the read lock only once. */
const KEYS_PER_STATEMENT = 32;

/** The file's revision changes whenever a small record is changed or deleted, whichever process does it. */
export const REVISION_SCHEMA = `
  CREATE TABLE revision (number INTEGER NOT NULL);
  INSERT INTO revision VALUES (0);
  CREATE TRIGGER small_record_changed AFTER UPDATE ON records WHEN length(old.value) <= ${SMALL_BYTES}
    BEGIN UPDATE revision SET number = number + 1; END;
  CREATE TRIGGER small_record_deleted AFTER DELETE ON records WHEN length(old.value) <= ${SMALL_BYTES}
    BEGIN UPDATE revision SET number = number + 1; END;`;

type Value = Buffer | undefined;

/** Reads records. Every hit needs several tag tokens, so they are kept in memory until the revision changes. */
export class RecordReader {
  readonly #statements: Sqlite.Statement<string[], unknown[]>[] = [];
  readonly #remembered = new RecentMap<Buffer>(MAX_REMEMBERED_BYTES, (key) => 300 + key.length);
  #revision: unknown;

  constructor(private readonly database: Sqlite.Database) {}

  getMany(keys: readonly string[]): Value[] {
    if (keys.length <= KEYS_PER_STATEMENT) return this.#read(keys);
    const values: Value[] = [];
    for (let start = 0; start < keys.length; start += KEYS_PER_STATEMENT) {
      values.push(...this.#read(keys.slice(start, start + KEYS_PER_STATEMENT)));
    }
    return values;
  }

  #read(keys: readonly string[]): Value[] {
    const values: Value[] = [];
    const unknown: string[] = [];
    for (const key of keys) {
      const value = this.#remembered.get(key);
      values.push(value);
      if (!value) unknown.push(key);
    }
    const row = this.#statement(unknown.length).get(...unknown)!;
    if (row[0] !== this.#revision || row[0] === null) {
      this.#revision = row[0];
      this.#remembered.clear();
      if (unknown.length < keys.length) return this.#read(keys);
    }
    for (let index = 0, column = 1; column < row.length; index++) {
      if (values[index]) continue;
      const value = row[column++];
      if (!(value instanceof Buffer)) continue;
      values[index] = value;
      if (value.length <= SMALL_BYTES) this.#remembered.set(keys[index]!, value);
    }
    return values;
  }

  #statement(keyCount: number): Sqlite.Statement<string[], unknown[]> {
    return (this.#statements[keyCount] ??= this.database
      .prepare<string[], unknown[]>(
        `SELECT (SELECT number FROM revision)${', (SELECT value FROM records WHERE key = ?)'.repeat(keyCount)}`,
      )
      .raw());
  }
}
