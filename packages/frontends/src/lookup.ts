import { chain, type Clock, type MaybePromise, type MemoryBackend } from '@unstale/core';
import type { LocalLayer, Ticket } from './local/local-layer.js';
import type { Packer } from './packer.js';
import type { ObjectSlot, ObjectToken } from './records/object-format.js';
import { isCurrent, type Entry, type TokenLookup } from './records/records.js';
import type { TagSet } from './records/tag-sets.js';
import type { ReadBatcher } from './storage/read-batcher.js';
import type { Reading } from './storage/reader.js';

/** Answers from this process alone, or not at all. It is given keys that have not been checked. */
export interface Shortcut {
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

  /** The value, if the reading has a fresh one. `ticket` was taken before the read. */
  fresh(key: string, { entry }: Reading, ticket: Ticket | undefined): unknown {
    if (!entry || entry.freshUntil <= this.clock.now()) return undefined;
    const value = this.valueOf(entry);
    if (ticket && value !== undefined) this.local!.keep(key, value, entry, ticket);
    return value;
  }

  valueOf(entry: Entry): unknown {
    const value = entry.payload.read();
    return this.packer.accepts(value) ? value : undefined;
  }

  /** Puts the fresh values into `values`, and gives the readings of the other keys. */
  readInto(values: Map<string, unknown>, keys: readonly string[], tagSet?: TagSet): MaybePromise<Map<string, Reading>> {
    const ticket = this.local?.ticket();
    return chain(this.batcher.readMany(keys, tagSet), (readings) => {
      const misses = new Map<string, Reading>();
      keys.forEach((key, index) => {
        const value = this.fresh(key, readings[index]!, ticket);
        if (value === undefined) misses.set(key, readings[index]!);
        else values.set(key, value);
      });
      return misses;
    });
  }
}

/** Hits on the memory backend. It applies the same rule as any read, and remembers the verdict until a token changes. */
export class MemoryShortcut implements Shortcut, TokenLookup {
  constructor(
    private readonly memory: MemoryBackend,
    private readonly clock: Clock,
  ) {}

  // Memory has no namespace, so an ordinary key is its own backend key. The others start with `~`.
  get(key: string): unknown {
    const { memory } = this;
    const entry = (memory.peek(key) as ObjectSlot | undefined)?.entry;
    if (entry === undefined || key[0] === '~' || entry.freshUntil <= this.clock.now()) return undefined;
    const { stamp } = entry;
    if (stamp.checkedAt !== memory.revision) {
      if (!isCurrent(stamp, this)) return undefined;
      stamp.checkedAt = memory.revision;
    }
    return entry.payload.read();
  }

  idOf(tokenKey: string): number | undefined {
    return (this.memory.peek(tokenKey) as ObjectToken | undefined)?.id;
  }
}
