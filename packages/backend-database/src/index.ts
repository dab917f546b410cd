import { rules, type BackendDefinition, type Duration, toSeconds } from '@unstale/core';
import { CacheFile } from './cache-file.js';
import { LockQueue } from './lock-queue.js';
import type { RecordTable } from './record-table.js';

/**
 * Options of the `database` backend, which keeps entries in a SQLite file in the manager's `directory`.
 *
 * A failed call has the code `BACKEND_TIMEOUT`, `BACKEND_UNAVAILABLE` (the folder cannot be used) or
 * `CACHE_FILE_TOO_NEW`. A damaged file is replaced, and reported as an `error` event with the code
 * `CACHE_FILE_REPLACED`.
 */
export interface DatabaseBackendOptions {
  /** How long to wait for another process's lock, before the call fails with `BACKEND_TIMEOUT`. Default: 5 s. */
  timeout?: Duration;
}

/** The `database` backend: one SQLite file, shared by the processes of a host. It is opened on first use. */
export const databaseBackend: BackendDefinition<DatabaseBackendOptions> = {
  fields: { timeout: rules.timeout },
  create({ options, namespace, directory, clock, share, reportError, reportBreaker }) {
    const file = share('database', () => new CacheFile(directory));
    const queue = new LockQueue(directory, toSeconds(options.timeout ?? 5), reportBreaker);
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
