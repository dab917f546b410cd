import { rules, type BackendDefinition } from '@unstale/core';
import { CacheFile } from './cache-file.js';
import { LockQueue } from './lock-queue.js';
import type { RecordTable } from './record-table.js';

export interface DatabaseBackendOptions {
  /** Seconds to wait for another process's lock. Default: 5. */
  timeout?: number;
}

export const databaseBackend: BackendDefinition<DatabaseBackendOptions> = {
  fields: { timeout: rules.timeout },
  create({ options, namespace, directory, clock, share, reportError, reportBreaker }) {
    const file = share('database', () => new CacheFile(directory));
    const queue = new LockQueue(directory, options.timeout ?? 5, reportBreaker);
    const write = <T>(work: (table: RecordTable) => T) => queue.write(() => file.use(work, reportError));
    return {
      synchronous: true,
      maxValueBytes: 2 ** 28,
      getMany: (keys) => queue.read(() => file.use((table) => table.reader.getMany(keys), reportError)),
      setMany: (writes) => write((table) => table.setMany(writes, clock.now())),
      deleteMany: (keys) => write((table) => table.deleteMany(keys)),
      compareAndSetMany: (swaps) => write((table) => table.compareAndSetMany(swaps, clock.now())),
      scan: (from, limit) => write((table) => table.scan(namespace, from, limit, clock.now())),
    };
  },
};
