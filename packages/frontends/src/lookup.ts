import { chain, type Clock, type MaybePromise, type MemoryBackend } from '@unstale/core';
import type { CacheDirectory } from './dependencies/cache-directory.js';
import { areRenewed, isValidInMemory } from './dependencies/dependency-check.js';
import type { TrackedReads } from './dependencies/tracked-reads.js';
import type { LocalLayer, ReadEpoch } from './local/local-layer.js';
import type { Packer } from './packer.js';
import type { ObjectKeyRecord, ObjectToken } from './records/object-format.js';
import { isCurrent, type Entry, type TokenLookup } from './records/records.js';
import type { TagSet } from './records/tag-sets.js';
import type { ReadBatcher } from './storage/read-batcher.js';
import type { ReadResult } from './storage/reader.js';

/** Gives a fresh value without asking a server, or `undefined`. Its keys have not been validated yet. */
export interface InProcessReader {
  get(key: string): unknown;
}

/** Finds fresh values: in this process if it can, and on the backend otherwise. */
export class Lookup {
  constructor(
    readonly batcher: ReadBatcher,
    private readonly packer: Packer,
    private readonly clock: Clock,
    readonly local: LocalLayer | undefined,
  ) {}

  /** The value, if the read found a fresh one. `epoch` was taken before the read. */
  fresh(key: string, { entry }: ReadResult, epoch: ReadEpoch | undefined, tracked?: TrackedReads): unknown {
    if (!entry || entry.freshUntil <= this.clock.now()) return undefined;
    const value = this.valueOf(entry);
    if (value === undefined) return undefined;
    tracked?.hit(key, entry);
    if (epoch) this.local!.keep(key, value, entry, epoch);
    return value;
  }

  valueOf(entry: Entry): unknown {
    const value = entry.payload.read();
    return this.packer.accepts(value) ? value : undefined;
  }

  /** Puts the fresh values into `values`, and returns the read results of the other keys. */
  readInto(
    values: Map<string, unknown>,
    keys: readonly string[],
    tagSet?: TagSet,
    tracked?: TrackedReads,
  ): MaybePromise<Map<string, ReadResult>> {
    const epoch = this.local?.epoch();
    return chain(this.batcher.readMany(keys, tagSet), (reads) => {
      const misses = new Map<string, ReadResult>();
      keys.forEach((key, index) => {
        const value = this.fresh(key, reads[index]!, epoch, tracked);
        if (value === undefined) misses.set(key, reads[index]!);
        else values.set(key, value);
      });
      return misses;
    });
  }
}

/** Hits on the memory backend. It checks tokens like any read, and skips that check until some token changes. */
export class MemoryReader implements InProcessReader, TokenLookup {
  constructor(
    private readonly memory: MemoryBackend,
    private readonly directory: CacheDirectory,
    private readonly clock: Clock,
  ) {}

  // Memory has no namespace, so an ordinary key is its own backend key. The others start with `~`.
  get(key: string): unknown {
    const { memory } = this;
    const entry = (memory.peek(key) as ObjectKeyRecord | undefined)?.entry;
    if (entry === undefined || key[0] === '~' || entry.freshUntil <= this.clock.now()) return undefined;
    const { versions } = entry;
    if (versions.checkedAt !== memory.revision) {
      if (!isCurrent(versions, this)) return undefined;
      versions.checkedAt = memory.revision;
    }
    const { timedKeys } = versions.tagSet;
    if (timedKeys && !areRenewed(memory, timedKeys, this.clock.now())) return undefined;
    if (entry.dependencies && !isValidInMemory(entry.dependencies, this.directory.sequence)) return undefined;
    return entry.payload.read();
  }

  idOf(tokenKey: string): number | undefined {
    return (this.memory.peek(tokenKey) as ObjectToken | undefined)?.id;
  }
}
