import { chain, type MaybePromise } from '@unstale/core';
import type { TagSet } from '../records/tag-sets.js';
import type { Reader, ReadResult, ReadRequest } from './reader.js';

interface Waiting extends ReadRequest {
  readonly resolve: (read: ReadResult) => void;
}

/**
 * Merges the reads of one tick into one request. A read never joins a request that has been sent, because its answer
 * could be older than an invalidation that the caller has already seen resolve.
 */
export class ReadBatcher {
  #waiting: Waiting[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly synchronous: boolean,
  ) {}

  read(key: string, tagSet?: TagSet): MaybePromise<ReadResult> {
    if (this.synchronous) return chain(this.reader.read([{ key, tagSet }]), first);
    return new Promise((resolve) => {
      if (this.#waiting.push({ key, tagSet, resolve }) === 1) process.nextTick(this.#send);
    });
  }

  readMany(keys: readonly string[], tagSet?: TagSet): MaybePromise<ReadResult[]> {
    if (keys.length === 0) return [];
    if (this.synchronous) return this.reader.read(keys.map((key) => ({ key, tagSet })));
    return Promise.all(keys.map((key) => this.read(key, tagSet) as Promise<ReadResult>));
  }

  readonly #send = (): void => {
    const batch = this.#waiting;
    this.#waiting = [];
    void chain(this.reader.read(batch), (reads) => batch.forEach(({ resolve }, index) => resolve(reads[index]!)));
  };
}

const first = (reads: ReadResult[]) => reads[0]!;
