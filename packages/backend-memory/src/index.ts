import { rules, type BackendDefinition, type MemoryRecord } from '@unstale/core';
import { MemoryStore } from './memory-store.js';

/** Options of the `transientMemory` backend. */
export interface MemoryOptions {
  /** The estimated heap that the cache may hold. Default: 64 MiB. */
  maxBytes?: number;
  /** The most entries. Default: no limit besides `maxBytes`. */
  maxEntries?: number;
  /** With `false`, callers share the stored object and must not change it. Default: `true`. */
  copy?: boolean;
}

export const memoryBackend: BackendDefinition<MemoryOptions, MemoryRecord> = {
  fields: { maxBytes: rules.count, maxEntries: rules.count, copy: rules.boolean },
  create({ options: { maxBytes = 2 ** 26, maxEntries = Infinity, copy = true }, clock, reportEviction }) {
    return new MemoryStore({ maxBytes, maxEntries, copy }, clock, reportEviction);
  },
};

/** Accepts every write and loses it at once. */
export const nullBackend: BackendDefinition<Record<string, never>> = {
  fields: {},
  create: () => ({
    synchronous: true,
    deletesInOrder: true,
    getMany: (keys) => keys.map(() => undefined),
    setMany: () => undefined,
    deleteMany: () => undefined,
    compareAndSetMany: (swaps) => swaps.map(() => true),
  }),
};
