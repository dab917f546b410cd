import { chain, RecentMap, together, type BackendSwap, type MaybePromise } from '@unstale/core';
import { expiryOf, lifetimeUntil, randomId } from '../records/records.js';
import type { GarbageCollector } from './garbage-collector.js';
import type { Storage, Stored } from './storage.js';
import { ABSENT, TokenTable, type SeenToken } from './token-table.js';

/** Until when each token is needed, by backend key. */
export type TokenNeeds = Map<string, number>;

export interface TokenGuess {
  readonly tokens: TokenTable;
  /** Creates or extends the guessed tokens, and says whether the backend now holds exactly those. */
  confirm(): MaybePromise<boolean>;
}

/** An attempt fails only if another process flushes or writes the token. After this many, the entry will be a miss. */
const MAX_ATTEMPTS = 8;
const REMEMBERED_BYTES = 2 ** 22;

export function needTokens(keys: readonly string[], until: number, needs: TokenNeeds = new Map()): TokenNeeds {
  for (const key of keys) needs.set(key, Math.max(until, needs.get(key) ?? 0));
  return needs;
}

/** Creates tokens, and keeps them alive for a little longer than the entries that depend on them. */
export class Tokens {
  readonly #remembered = new RecentMap<SeenToken>(REMEMBERED_BYTES, (key) => 400 + key.length);

  constructor(
    private readonly storage: Storage,
    private readonly collector: GarbageCollector,
  ) {}

  /** `seen` are tokens that this operation has just read. `external` ones are for an entry that may be in another cache. */
  acquire(needs: TokenNeeds, seen?: TokenTable, external = false): MaybePromise<TokenTable> {
    const tokens = new TokenTable();
    const unread: string[] = [];
    for (const key of needs.keys()) {
      const token = seen?.get(key);
      if (token) tokens.set(key, token);
      else unread.push(key);
    }
    return this.#settle(needs, tokens, unread, MAX_ATTEMPTS, external);
  }

  /** The tokens as last seen, so that a write and the check of its tokens can share one round trip. */
  guess(needs: TokenNeeds): MaybePromise<TokenGuess> {
    const keys = [...needs.keys()];
    const { storage } = this;
    if (storage.backend.synchronous) {
      return chain(new TokenTable().fetch(storage, keys), (tokens) => {
        const swaps = this.#plan(needs, tokens);
        return { tokens, confirm: () => this.#swapAll(swaps) };
      });
    }
    const tokens = new TokenTable();
    for (const key of keys) tokens.set(key, this.#remembered.get(key) ?? ABSENT);
    const swaps = this.#plan(needs, tokens);
    if (swaps.length === 0) return { tokens, confirm: () => this.#check(keys, tokens) };
    const swapped = new Set(swaps.map(({ key }) => key));
    const assumed = keys.filter((key) => !swapped.has(key));
    this.#remember(tokens, swapped);
    const check = () => assumed.length === 0 || this.#check(assumed, tokens);
    const confirm = () =>
      chain(
        together(() => this.#swapAll(swaps), check),
        ([done, asAssumed]) => done && asAssumed,
      );
    return { tokens, confirm };
  }

  forget(keys: readonly string[]): void {
    for (const key of keys) this.#remembered.delete(key);
  }

  /** Whether the backend's tokens are the assumed ones, and last at least as long. */
  #check(keys: readonly string[], assumed: TokenTable): MaybePromise<boolean> {
    const { backend, format } = this.storage;
    return chain(backend.getMany(keys), (records) =>
      keys.every((key, index) => {
        const stored = records[index];
        const actual = stored && format.decodeToken(stored);
        const { token } = assumed.get(key)!;
        return token !== undefined && actual?.id === token.id && actual.expiresAt >= token.expiresAt;
      }),
    );
  }

  #settle(
    needs: TokenNeeds,
    tokens: TokenTable,
    unread: string[],
    attempts: number,
    external: boolean,
  ): MaybePromise<TokenTable> {
    return chain(tokens.fetch(this.storage, unread), () => {
      const swaps = attempts > 0 ? this.#plan(needs, tokens, external) : [];
      return chain(swaps.length > 0 ? this.storage.backend.compareAndSetMany(swaps) : [], (done) => {
        const lost = swaps.filter((_swap, index) => !done[index]).map(({ key }) => key);
        if (lost.length > 0) return this.#settle(needs, tokens, lost, attempts - 1, external);
        if (!this.storage.backend.synchronous) this.#remember(tokens, needs.keys());
        return tokens;
      });
    });
  }

  /** The swaps that create or extend tokens; `tokens` is changed as if they had succeeded. */
  #plan(needs: TokenNeeds, tokens: TokenTable, markExternal = false): BackendSwap<Stored>[] {
    const { backend, keyspace } = this.storage;
    const swaps: BackendSwap<Stored>[] = [];
    for (const [key, until] of needs) {
      const seen = tokens.get(key)!;
      this.collector.noteToken(key, !seen.token);
      // Only the garbage collector cares, and it deletes no other kind of token.
      const mustMark = markExternal && backend.scan !== undefined && keyspace.isTagToken(key);
      const external = mustMark || (seen.token?.external ?? false);
      if (seen.token && seen.token.expiresAt >= until && seen.token.external === external) continue;
      if (keyspace.isTimedToken(key)) continue;
      const now = this.storage.clock.now();
      const expiresAt = Math.max(expiryOf(until, now), seen.token?.expiresAt ?? 0);
      const token = { id: seen.token?.id ?? randomId(), expiresAt, external };
      const stored = this.storage.format.encodeToken(token, key);
      // An extension is a swap, never a plain write, which could undo a flush.
      swaps.push({ key, expected: seen.stored, value: stored, lifetime: lifetimeUntil(token.expiresAt, now) });
      tokens.set(key, { stored, token });
    }
    return swaps;
  }

  #swapAll(swaps: readonly BackendSwap<Stored>[]): MaybePromise<boolean> {
    return swaps.length === 0 || chain(this.storage.backend.compareAndSetMany(swaps), (done) => done.every(Boolean));
  }

  #remember(tokens: TokenTable, keys: Iterable<string>): void {
    for (const key of keys) {
      const { stored, token } = tokens.get(key)!;
      const known = this.#remembered.get(key)?.token;
      if (!token || token.timed || (known?.id === token.id && known.expiresAt === token.expiresAt)) continue;
      // Bytes from a socket are a view that would keep the whole reply alive.
      this.#remembered.set(key, { token, stored: ownBytes(stored as Buffer) });
    }
  }
}

function ownBytes(bytes: Buffer): Buffer {
  return Buffer.alloc(bytes.length, bytes);
}
