import { loadLibrary, rules, UnstaleError, type BackendDefinition, type Duration, toSeconds } from '@unstale/core';
import { CacheFile } from './cache-file.js';
import { LockQueue } from './lock-queue.js';
import type { RecordTable } from './record-table.js';
import { createServerBackend } from './server/server-backend.js';
import { readUrl } from './server/settings.js';

/** Seconds. */
const DEFAULT_TIMEOUT = 5;

/**
 * Options of the `database` backend, which keeps entries in a SQLite file in the manager's `directory`, or with `url`
 * in a table on PostgreSQL or MySQL.
 *
 * A failed call has the code `BACKEND_TIMEOUT`, `BACKEND_UNAVAILABLE`, `BACKEND_REFUSED` or
 * `CACHE_FILE_TOO_NEW`. A damaged file is replaced, and reported as an `error` event with the code
 * `CACHE_FILE_REPLACED`.
 */
export interface DatabaseBackendOptions {
  /**
   * `postgres://user:password@host:port/database` or `mysql://…`, for caches that several hosts share. It needs the
   * package `pg` or `mysql2`. Default: the SQLite file.
   */
  url?: string;
  /** With `url`: more options for pg or mysql2, such as `ssl`. They win over the URL. */
  driverOptions?: Record<string, unknown>;
  /**
   * How long a call may wait, for the server or for another process's lock on the file, before it fails with
   * `BACKEND_TIMEOUT`. Default: 5 s.
   */
  timeout?: Duration;
}

/** The `database` backend: a SQLite file for one host, or a table on a server. It is opened on first use. */
export const databaseBackend: BackendDefinition<DatabaseBackendOptions> = {
  fields: { url: rules.text, driverOptions: rules.object, timeout: rules.timeout },
  validate({ url, driverOptions }, where) {
    if (url !== undefined) readUrl(url, where);
    else if (driverOptions)
      throw new UnstaleError('INVALID_CONFIGURATION', `"driverOptions" in ${where} needs a "url".`);
  },
  create(context) {
    const { options, namespace, directory, clock, share, reportError, reportBreaker } = context;
    const timeout = toSeconds(options.timeout ?? DEFAULT_TIMEOUT);
    if (options.url !== undefined) {
      const address = readUrl(options.url, `the options of cache "${context.cacheName}"`);
      // Loaded now, so that a missing package is no mere outage.
      loadLibrary(address.server.engine === 'mysql' ? 'mysql2' : 'pg');
      return createServerBackend(context, { ...address, timeout, driverOptions: options.driverOptions ?? {} });
    }
    const file = share('database', () => new CacheFile(directory));
    const queue = new LockQueue(directory, timeout, reportBreaker);
    const write = <T>(work: (table: RecordTable) => T) => queue.write(() => file.use(work, reportError));
    return {
      synchronous: true,
      deletesInOrder: true,
      maxValueBytes: 2 ** 28,
      getMany: (keys) => queue.read(() => file.use((table) => table.reader.getMany(keys), reportError)),
      setMany: (writes) => write((table) => table.setMany(writes, clock.now())),
      setThenDelete: (writes, keys) => write((table) => table.setThenDelete(writes, keys, clock.now())),
      deleteMany: (keys) => write((table) => table.deleteMany(keys)),
      compareAndSetMany: (swaps) => write((table) => table.compareAndSetMany(swaps, clock.now())),
      scan: (from, limit) => write((table) => table.scan(namespace, from, limit, clock.now())),
    };
  },
};
