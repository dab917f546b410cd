import { mkdirSync, writeFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { messageOf, UnstaleError } from '@unstale/core';
import type Sqlite from 'better-sqlite3';
import { deleteFile, identityOf, latestGeneration, pathOf } from './generations.js';
import { openFile, RECHECK_MS, codeOf } from './open-file.js';
import { RecordTable } from './record-table.js';

interface Connection {
  readonly database: Sqlite.Database;
  readonly table: RecordTable;
  readonly generation: number;
  readonly identity: bigint | undefined;
}

type Report = (error: unknown) => void;

/** Our statements are fixed, so a plain SQL error means that the file's schema is broken. */
const isDamage = (error: unknown) => /^SQLITE_(CORRUPT|NOTADB|IOERR_SHORT_READ|ERROR$|CONSTRAINT)/.test(codeOf(error));

/** The cache file of a directory. It is opened on first use, and reopened when it is deleted, damaged or replaced. */
export class CacheFile {
  #connection: Connection | undefined;
  #checkedAt = 0;
  #closed = false;

  constructor(private readonly directory: string) {}

  use<T>(work: (table: RecordTable) => T, report: Report): T {
    const connection = this.#connect(report);
    try {
      return work(connection.table);
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.#disconnect();
      this.#startNextGeneration(connection.generation, `is damaged (${messageOf(error)})`, report);
      deleteFile(pathOf(this.directory, connection.generation));
      return work(this.#connect(report).table);
    }
  }

  close(): void {
    this.#closed = true;
    this.#disconnect();
  }

  #connect(report: Report): Connection {
    const now = performance.now();
    if (this.#connection && now - this.#checkedAt < RECHECK_MS) return this.#connection;
    if (this.#closed) throw new UnstaleError('CLOSED', 'The cache file was used after its manager was closed.');
    if (!this.#isCurrent()) {
      this.#disconnect();
      mkdirSync(this.directory, { recursive: true });
      this.#connection = this.#open(report) ?? this.#open(report);
    }
    if (!this.#connection) throw new Error('a new cache file was unusable too');
    this.#checkedAt = now;
    return this.#connection;
  }

  #isCurrent(): boolean {
    if (!this.#connection) return false;
    const { generation, identity } = this.#connection;
    const current = identityOf(pathOf(this.directory, generation));
    return current !== undefined && current === identity && latestGeneration(this.directory) === generation;
  }

  #open(report: Report): Connection | undefined {
    const generation = latestGeneration(this.directory);
    const path = pathOf(this.directory, generation);
    // Read before opening, so that the next check notices a file that was replaced in between.
    const known = identityOf(path);
    let database: Sqlite.Database | undefined;
    try {
      database = openFile(path);
      if (database)
        return { database, table: new RecordTable(database), generation, identity: known ?? identityOf(path) };
    } catch (error) {
      database?.close();
      if (!isDamage(error)) throw error;
    }
    this.#startNextGeneration(generation, 'is damaged or is not a cache file, and is left as it is', report);
    return undefined;
  }

  #startNextGeneration(generation: number, reason: string, report: Report): void {
    const next = pathOf(this.directory, generation + 1);
    try {
      writeFileSync(next, '', { flag: 'wx' });
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const message = `${pathOf(this.directory, generation)} ${reason}. The cache starts empty in ${next}.`;
    report(new UnstaleError('CACHE_FILE_REPLACED', message));
  }

  #disconnect(): void {
    this.#connection?.database.close();
    this.#connection = undefined;
  }
}
