import type { BackendScan, BackendSwap, BackendWrite } from '@unstale/core';
import type Sqlite from 'better-sqlite3';
import { RecentRecords } from './recent-records.js';

const MAX_SCAN_BYTES = 2 ** 22;

type ScannedRow = [id: number, expiresAt: number | null, key: string | null, value: Buffer | null];

const expiryOf = (lifetime: number, now: number) => (lifetime === 0 ? null : now + lifetime * 1000);

/** Reads and writes the `records` table. An expired record stays readable until a scan deletes it. */
export class RecordTable {
  readonly reader: RecentRecords;
  readonly #statements;
  readonly #transaction: Sqlite.Transaction<(work: () => unknown) => unknown>;

  constructor(database: Sqlite.Database) {
    this.reader = new RecentRecords(database);
    const insert = 'INSERT INTO records (expires_at, value, key) VALUES (?, ?, ?) ON CONFLICT (key) DO';
    const inNamespace = 'substr(key, 1, length(@namespace)) = @namespace';
    this.#statements = {
      put: database.prepare(`${insert} UPDATE SET expires_at = excluded.expires_at, value = excluded.value`),
      add: database.prepare(`${insert} NOTHING`),
      replace: database.prepare('UPDATE records SET expires_at = ?, value = ? WHERE key = ? AND value = ?'),
      exists: database.prepare('SELECT 1 FROM records WHERE key = ?'),
      delete: database.prepare('DELETE FROM records WHERE key = ?'),
      deleteIfSame: database.prepare('DELETE FROM records WHERE key = ? AND value = ?'),
      deleteExpired: database.prepare('DELETE FROM records WHERE id > ? AND id <= ? AND expires_at <= ?'),
      lastId: database.prepare<[], number | null>('SELECT max(id) FROM records').pluck(),
      scan: database
        .prepare<[object], ScannedRow>(
          `SELECT id, expires_at, iif(${inNamespace}, key, NULL), iif(${inNamespace}, value, NULL)
           FROM records WHERE id > @after ORDER BY id LIMIT @limit`,
        )
        .raw(),
    };
    this.#transaction = database.transaction((work: () => unknown) => work());
  }

  setMany(writes: readonly BackendWrite[], now: number): void {
    for (const { key } of writes) this.reader.forget(key);
    this.#each(writes, ({ key, value, lifetime }) => this.#statements.put.run(expiryOf(lifetime, now), value, key));
  }

  deleteMany(keys: readonly string[]): void {
    for (const key of keys) this.reader.forget(key);
    this.#each(keys, (key) => this.#statements.delete.run(key));
  }

  /** In one transaction, since a commit costs more than the statements. */
  setThenDelete(writes: readonly BackendWrite[], keys: readonly string[], now: number): void {
    for (const { key } of writes) this.reader.forget(key);
    for (const key of keys) this.reader.forget(key);
    this.#transaction.immediate(() => {
      for (const { key, value, lifetime } of writes) this.#statements.put.run(expiryOf(lifetime, now), value, key);
      for (const key of keys) this.#statements.delete.run(key);
    });
  }

  compareAndSetMany(swaps: readonly BackendSwap[], now: number): boolean[] {
    const { add, replace, deleteIfSame, exists } = this.#statements;
    for (const { key } of swaps) this.reader.forget(key);
    return this.#each(swaps, ({ key, expected, value, lifetime }) => {
      if (!value) return expected ? deleteIfSame.run(key, expected).changes > 0 : !exists.get(key);
      const expiresAt = expiryOf(lifetime, now);
      return (expected ? replace.run(expiresAt, value, key, expected) : add.run(expiresAt, value, key)).changes > 0;
    });
  }

  /** Also deletes the expired records of other caches, so that a cache that is no longer configured empties too. */
  scan(namespace: string, from: unknown, limit: number, now: number): BackendScan {
    const { lastId, scan, deleteExpired } = this.#statements;
    const anywhere = () => Math.floor(Math.random() * (lastId.get() ?? 0));
    const after = typeof from === 'number' ? from : from === 'anywhere' ? anywhere() : 0;
    const records = [];
    let [last, seen, bytes, anyExpired] = [after, 0, 0, false];
    for (const [id, expiresAt, key, value] of scan.iterate({ namespace, after, limit })) {
      [last, seen] = [id, seen + 1];
      if (expiresAt !== null && expiresAt <= now) anyExpired = true;
      else if (key !== null && Buffer.isBuffer(value)) records.push({ key, value });
      if ((bytes += value?.length ?? 0) > MAX_SCAN_BYTES) break;
    }
    if (anyExpired && deleteExpired.run(after, last, now).changes > 0) this.reader.forgetAll();
    return { records, next: seen < limit && bytes <= MAX_SCAN_BYTES ? undefined : last };
  }

  /** Runs a batch in one transaction, so that it can be retried after meeting a lock. */
  #each<Item, Result>(items: readonly Item[], run: (item: Item) => Result): Result[] {
    return items.length === 1 ? items.map(run) : (this.#transaction.immediate(() => items.map(run)) as Result[]);
  }
}
