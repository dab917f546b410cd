import { chain, type MaybePromise } from '@unstale/core';
import type { Token, TokenLookup } from '../records/records.js';
import type { Storage, Stored } from './storage.js';

export interface SeenToken {
  readonly stored: Stored | undefined;
  /** `undefined` when it is absent or damaged. */
  readonly token: Token | undefined;
}

export const ABSENT: SeenToken = { stored: undefined, token: undefined };

/** Tokens as one operation has seen them, by backend key. */
export class TokenTable extends Map<string, SeenToken> implements TokenLookup {
  idOf(tokenKey: string): number | undefined {
    return this.get(tokenKey)?.token?.id;
  }

  /** Takes in `records[from..]`, which were read for `keys[from..]`. */
  addRecords(
    { format, keyspace, clock, deadlines }: Storage,
    keys: readonly string[],
    records: readonly (Stored | undefined)[],
    from = 0,
  ): this {
    for (let index = from; index < keys.length; index++) {
      const key = keys[index]!;
      const stored = records[index];
      const token =
        stored && (keyspace.isToken(key) ? format.decodeToken(stored) : format.decodeRecord(key, stored)?.missToken);
      if (token?.timed) deadlines.note(key, token.expiresAt);
      const isOver = token?.timed && token.expiresAt <= clock.now();
      this.set(key, stored && !isOver ? { stored, token } : ABSENT);
    }
    return this;
  }

  fetch(storage: Storage, keys: readonly string[]): MaybePromise<this> {
    if (keys.length === 0) return this;
    return chain(storage.backend.getMany(keys), (records) => this.addRecords(storage, keys, records));
  }

  /**
   * Like `fetch`, for a read that may already have the cache's token. That is read again, since a backend that has gone
   * back in time in between shows it only there.
   */
  fetchMore(storage: Storage, keys: readonly string[]): MaybePromise<this> {
    const { cacheToken } = storage.keyspace;
    const isComplete = keys.length === 0 || storage.backend.synchronous || keys.includes(cacheToken);
    return this.fetch(storage, isComplete ? keys : [...keys, cacheToken]);
  }

  /** Adds to `keys` those of `wanted` that the table lacks, and counts them as absent until they are read. */
  request(wanted: readonly string[], keys: string[]): void {
    for (const key of wanted) {
      if (this.has(key)) continue;
      this.set(key, ABSENT);
      keys.push(key);
    }
  }

  /** When the first of these tokens needs to be extended. */
  firstExpiry(keys: readonly string[]): number {
    return keys.reduce((until, key) => {
      const token = this.get(key)?.token;
      return token?.timed ? until : Math.min(until, token?.expiresAt ?? 0);
    }, Infinity);
  }
}
