import { quickHash, type BackendScan } from '@unstale/core';
import type { Storage, Stored } from './storage.js';

type StoredRecord = BackendScan<Stored>['records'][number];

const MARK_COUNT = 2 ** 22;
const NEEDED = 1;
const LISTED = 2;

/**
 * Finds, in fixed memory, the tags' tokens that no entry needs, while writes go on. A token made or extended since it
 * was listed is kept. A hash collision keeps a token until it expires, or very rarely costs a miss.
 */
export class UnusedTokens {
  readonly #marks = new Uint8Array(MARK_COUNT);

  constructor(private readonly storage: Storage) {}

  list(records: readonly StoredRecord[]): void {
    for (const record of records) if (this.#isTagToken(record)) this.#marks[this.#versionOf(record)]! |= LISTED;
  }

  need(tokenKey: string): void {
    this.#marks[placeOf(tokenKey)]! |= NEEDED;
  }

  isUnneeded(record: StoredRecord): boolean {
    if (!this.#isTagToken(record) || this.#marks[placeOf(record.key)]! & NEEDED) return false;
    return (this.#marks[this.#versionOf(record)]! & LISTED) !== 0;
  }

  // The other tokens are needed by running loaders or by other caches' entries, which this cache cannot list.
  #isTagToken({ key, value }: StoredRecord): boolean {
    const { keyspace, format } = this.storage;
    return keyspace.isTagToken(key) && !format.decodeToken(value)?.external;
  }

  #versionOf({ value }: StoredRecord): number {
    const token = this.storage.format.decodeToken(value);
    return placeOf(`${token?.id} ${token?.expiresAt}`);
  }
}

const placeOf = (text: string) => quickHash(text) % MARK_COUNT;
