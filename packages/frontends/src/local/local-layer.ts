import { detach, loadLibrary, toSeconds, type Clock, type Duration } from '@unstale/core';
import type { LRUCache } from 'lru-cache';
import { bucketOf, type InvalidationKind, type InvalidationLog } from '../dependencies/invalidation-log.js';
import { NAMES } from '../records/keyspace.js';
import type { Entry } from '../records/records.js';
import type { BytePayload } from '../values/encoded-payload.js';
import type { SeenDeadlines } from '../storage/seen-deadlines.js';
import type { Storage } from '../storage/storage.js';
import { stringSize } from '../values/heap-size.js';
import type { Payload } from '../values/payload.js';
import { snapshotOfRead } from '../values/snapshot.js';

/** Settings of the in-process layer before a shared backend. */
export interface LocalOptions {
  /** How long another process's invalidation may go unseen. */
  maxStaleness: Duration;
  /** The estimated heap that the copies may take. Default: 16 MiB. */
  maxBytes?: number;
}

/** When a backend read began. Its answer is only known to be that recent, so a local copy's age counts from here. */
export interface ReadEpoch {
  readonly sequence: number;
  readonly deadlinesSeen: number;
  readonly monotonic: number;
  readonly now: number;
}

interface Copy {
  readonly payload: Payload;
  /** Its own tags, and what it depends on in any cache of the manager. */
  readonly watched: readonly { readonly log: InvalidationLog; readonly buckets: readonly number[] }[];
  /** The last invalidation that it is known to have survived. */
  sequence: number;
  readonly monotonicLimit: number;
  /** The wall clock is checked too: it carries the entry's expiry, and it keeps running while a machine sleeps. */
  readonly wallLimit: number;
}

const COPY_OVERHEAD = 360;
const GROUP_OVERHEAD = 100;

/** Copies of entries in this process, each served for at most `maxStaleness` after its read began. */
export class LocalLayer {
  readonly #copies: LRUCache<string, Copy>;
  readonly #maxStaleness: number;
  readonly #deadlines: SeenDeadlines;
  private readonly clock: Clock;
  #closed = false;

  constructor(
    { maxStaleness, maxBytes = 2 ** 24 }: LocalOptions,
    private readonly log: InvalidationLog,
    { clock, monitor, deadlines }: Storage,
  ) {
    this.clock = clock;
    this.#deadlines = deadlines;
    this.#maxStaleness = toSeconds(maxStaleness) * 1000;
    // Loaded here, as it would add a sixth to the time that importing the package takes.
    const library = loadLibrary<{ LRUCache: typeof LRUCache }>('lru-cache');
    this.#copies = new library.LRUCache<string, Copy>({
      maxSize: maxBytes,
      sizeCalculation: ({ payload, watched }, key) =>
        Math.ceil(
          watched.reduce(
            (size, { buckets }) => size + GROUP_OVERHEAD + buckets.length * 8,
            COPY_OVERHEAD + stringSize(key) + payload.size,
          ),
        ),
      dispose: (_copy, _key, reason) => void (reason === 'evict' && monitor.eviction()),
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
    return {
      sequence: this.log.sequence,
      deadlinesSeen: this.#deadlines.count,
      monotonic: this.clock.monotonic(),
      now: this.clock.now(),
    };
  }

  /** Keeps nothing that was invalidated while the read was under way. */
  keep(key: string, value: unknown, entry: Entry, { sequence, deadlinesSeen, monotonic, now }: ReadEpoch): void {
    const { log } = this;
    if (this.#closed || log.changedSince(bucketOf(NAMES.keyToken(NAMES.entry(key))), sequence)) return;
    const own = entry.versions.tagSet.tokensIn(NAMES);
    const others = entry.dependencies?.list.groups ?? [];
    let deadline = this.#deadlines.firstOf(entry.versions.tagSet.timedKeys, deadlinesSeen);
    for (const { source, timedKeys } of others)
      deadline = Math.min(deadline, source!.storage.deadlines.firstOf(timedKeys, deadlinesSeen));
    this.#copies.set(detach(key), {
      payload: snapshotOfRead(value, entry.payload as BytePayload),
      watched: [
        { log, buckets: own.map(bucketOf) },
        ...others.map(({ source, names }) => ({ log: source!.log, buckets: names.map(bucketOf) })),
      ],
      sequence,
      monotonicLimit: monotonic + this.#maxStaleness,
      wallLimit: Math.min(now + this.#maxStaleness, entry.freshUntil, deadline),
    });
  }

  /** Records the invalidation in the log, which is how the copies that have the tags learn of it. */
  invalidate(kind: InvalidationKind, names: readonly string[]): void {
    this.log.record(kind, names);
    if (kind === 'all') this.#copies.clear();
    if (kind === 'keys') for (const name of names) this.#copies.delete(name);
  }

  close(): void {
    this.#copies.clear();
    this.#closed = true;
  }

  #survives(copy: Copy): boolean {
    const { sequence } = this.log;
    if (copy.sequence === sequence) return true;
    for (const { log, buckets } of copy.watched) {
      if (buckets.some((bucket) => log.changedSince(bucket, copy.sequence))) return false;
    }
    copy.sequence = sequence;
    return true;
  }
}
