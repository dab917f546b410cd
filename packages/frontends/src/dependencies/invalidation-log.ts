import { quickHash } from '@unstale/core';
import { NAMES } from '../records/keyspace.js';

export type InvalidationKind = 'keys' | 'tags' | 'all';

const BUCKETS = 8192;
const [CACHE, ANY_TAG, ANY_WRITE] = [0, 1, 2];
const [TAGS, KEYS, MISSING_KEYS] = [3, 3 + BUCKETS, 3 + 2 * BUCKETS];

const hashOf = (name: string) => quickHash(name) % BUCKETS;

/** The bucket of a token, by its name without the namespace. */
export function bucketOf(name: string): number {
  if (!NAMES.isToken(name)) return MISSING_KEYS + hashOf(name);
  if (NAMES.isTagToken(name)) return TAGS + hashOf(name);
  if (name === NAMES.cacheToken) return CACHE;
  if (name === NAMES.flushToken) return ANY_TAG;
  return name === NAMES.writeToken ? ANY_WRITE : KEYS + hashOf(name.slice(2));
}

/**
 * When this process last invalidated each token of one cache, for checks that cannot ask for the token itself. Names
 * share buckets, which bounds the memory; a collision only causes a needless miss.
 */
export class InvalidationLog {
  #sequences: Float64Array | undefined;

  /** `counter` is common to the caches of a manager, so one number orders the invalidations of all. */
  constructor(private readonly counter: { sequence: number }) {}

  get sequence(): number {
    return this.counter.sequence;
  }

  record(kind: InvalidationKind, names: readonly string[]): void {
    const sequences = this.#table();
    const sequence = ++this.counter.sequence;
    sequences[kind === 'all' ? CACHE : ANY_WRITE] = sequence;
    if (kind === 'tags') sequences[ANY_TAG] = sequence;
    for (const name of names) {
      if (kind === 'tags') {
        sequences[TAGS + hashOf(NAMES.tag(name))] = sequence;
      } else {
        const hash = hashOf(NAMES.entry(name));
        sequences[KEYS + hash] = sequences[MISSING_KEYS + hash] = sequence;
      }
    }
  }

  /** A loader stored this key, which invalidates only the values that found it missing. */
  recordLoaded(key: string): void {
    this.#table()[MISSING_KEYS + hashOf(NAMES.entry(key))] = ++this.counter.sequence;
  }

  changedSince(bucket: number, sequence: number): boolean {
    return this.#sequences !== undefined && this.#sequences[bucket]! > sequence;
  }

  #table(): Float64Array {
    return (this.#sequences ??= new Float64Array(MISSING_KEYS + BUCKETS));
  }
}
