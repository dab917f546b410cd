import { createRequire } from 'node:module';
import { detach, quickHash, type Clock } from '@unstale/core';
import type { LRUCache } from 'lru-cache';
import type { Entry } from '../records/records.js';
import { stringSize } from '../values/heap-size.js';
import type { Payload } from '../values/payload.js';
import { snapshot } from '../values/snapshot.js';

/** Settings of the in-process layer before a shared backend. */
export interface LocalOptions {
  /** Seconds for which another process's invalidation may go unseen. */
  maxStaleness: number;
  /** The estimated heap that the copies may take. Default: 16 MiB. */
  maxBytes?: number;
}

export type InvalidationKind = 'keys' | 'tags' | 'all';

/** When a backend read began. Its answer is only known to be that recent, so a local copy's age counts from here. */
export interface ReadEpoch {
  readonly sequence: number;
  readonly monotonic: number;
  readonly now: number;
}

interface Copy {
  readonly payload: Payload;
  readonly buckets: readonly number[];
  /** The last invalidation that it is known to have survived. */
  sequence: number;
  readonly monotonicLimit: number;
  /** The wall clock is checked too: it carries the entry's expiry, and it keeps running while a machine sleeps. */
  readonly wallLimit: number;
}

const BUCKETS = 4096;
const COPY_OVERHEAD = 360;
const bucketOf = (name: string) => quickHash(name) % BUCKETS;

/** Copies of entries in this process, each served for at most `maxStaleness` after its read began. */
export class LocalLayer {
  readonly #copies: LRUCache<string, Copy>;
  readonly #maxStaleness: number;
  // When each key and tag was last invalidated. Names share buckets, which bounds the memory and costs only a read.
  readonly #keysInvalidated = new Float64Array(BUCKETS);
  readonly #tagsInvalidated = new Float64Array(BUCKETS);
  #allInvalidated = 0;
  #sequence = 0;

  constructor(
    { maxStaleness, maxBytes = 2 ** 24 }: LocalOptions,
    private readonly clock: Clock,
    onEviction: () => void,
  ) {
    this.#maxStaleness = maxStaleness * 1000;
    // Loaded here, as it would add a sixth to the time that importing the package takes.
    const library = createRequire(import.meta.url)('lru-cache') as { LRUCache: typeof LRUCache };
    this.#copies = new library.LRUCache<string, Copy>({
      maxSize: maxBytes,
      sizeCalculation: ({ payload, buckets }, key) =>
        Math.ceil(COPY_OVERHEAD + stringSize(key) + payload.size + buckets.length * 8),
      dispose: (_copy, _key, reason) => void (reason === 'evict' && onEviction()),
    });
  }

  get(key: string): unknown {
    const copy = this.#copies.get(key);
    if (!copy) return undefined;
    const { clock } = this;
    if (clock.monotonic() < copy.monotonicLimit && clock.now() < copy.wallLimit && this.#survives(copy)) {
      return copy.payload.read();
    }
    this.#copies.delete(key);
    return undefined;
  }

  epoch(): ReadEpoch {
    return { sequence: this.#sequence, monotonic: this.clock.monotonic(), now: this.clock.now() };
  }

  /** Keeps nothing that was invalidated while the read was under way. */
  keep(key: string, value: unknown, entry: Entry, { sequence, monotonic, now }: ReadEpoch): void {
    if (this.#allInvalidated > sequence || this.#keysInvalidated[bucketOf(key)]! > sequence) return;
    this.#copies.set(detach(key), {
      payload: snapshot(value, { copy: true, compression: false }),
      buckets: entry.versions.tagSet.tags.map(bucketOf),
      sequence,
      monotonicLimit: monotonic + this.#maxStaleness,
      wallLimit: Math.min(now + this.#maxStaleness, entry.freshUntil),
    });
  }

  invalidate(kind: InvalidationKind, names: readonly string[]): void {
    const sequence = ++this.#sequence;
    if (kind === 'all') {
      this.#allInvalidated = Math.max(this.#allInvalidated, sequence);
      this.#copies.clear();
    }
    for (const name of names) {
      (kind === 'keys' ? this.#keysInvalidated : this.#tagsInvalidated)[bucketOf(name)] = sequence;
      if (kind === 'keys') this.#copies.delete(name);
    }
  }

  close(): void {
    this.#copies.clear();
    this.#allInvalidated = Infinity;
  }

  #survives(copy: Copy): boolean {
    if (copy.sequence === this.#sequence) return true;
    if (copy.buckets.some((bucket) => this.#tagsInvalidated[bucket]! > copy.sequence)) return false;
    copy.sequence = this.#sequence;
    return true;
  }
}
