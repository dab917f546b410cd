import { attempt, chain, messageOf, together, UnstaleError } from '@unstale/core';
import type { BackendWrite, MaybePromise } from '@unstale/core';
import type { Policy } from '../policy.js';
import { lifetimeUntil, versionsOf } from '../records/records.js';
import type { Payload } from '../values/payload.js';
import type { Invalidator } from './invalidator.js';
import type { Storage, Stored } from './storage.js';
import type { TokenTable } from './token-table.js';
import { needTokens, type TokenNeeds, type Tokens } from './tokens.js';

export interface Write {
  readonly key: string;
  readonly payload: Payload;
  readonly policy: Policy;
}

/** A linked list of this process's flushes. Older items stay in memory only while a running write refers to them. */
interface FlushLog {
  readonly tokenKeys: readonly string[];
  next?: FlushLog;
}

/**
 * Stores entries in one round trip, with guessed token versions. A wrong guess leaves an invalid entry, which
 * is then corrected by compare-and-set. The first write goes out at once, so calls take effect in the order they were
 * made even when they are not awaited.
 */
export class Writer {
  #lastFlush: FlushLog = { tokenKeys: [] };

  constructor(
    private readonly storage: Storage,
    private readonly tokens: Tokens,
    private readonly invalidator: Invalidator,
  ) {}

  /** Keys must be distinct. Rejects with `SET_UNCONFIRMED`, and then removes them as soon as it can. */
  write(writes: readonly Write[]): MaybePromise<void> {
    const since = this.#lastFlush;
    return attempt(
      () => this.invalidator.whenDelivered(() => this.#write(writes, since)),
      (cause) => {
        this.invalidator.retryLater(writes.map(({ key }) => this.storage.keyspace.entry(key)));
        throw new UnstaleError(
          'SET_UNCONFIRMED',
          `Cache "${this.storage.monitor.cache}" could not confirm a write. The key is removed as soon as the backend ` +
            `answers again. ${messageOf(cause)}`,
          { cause },
        );
      },
    );
  }

  flush(tokenKeys: readonly string[]): MaybePromise<void> {
    const deleted = [...tokenKeys, this.storage.keyspace.flushToken];
    this.#lastFlush = this.#lastFlush.next = { tokenKeys: deleted };
    this.tokens.forget(deleted);
    return this.invalidator.invalidate(tokenKeys);
  }

  #write(writes: readonly Write[], since: FlushLog): MaybePromise<void> {
    const { backend, clock } = this.storage;
    const now = clock.now();
    const needs: TokenNeeds = new Map();
    for (const { policy } of writes) needTokens(policy.tagSet.tokenKeys, now + policy.retention, needs);

    return chain(this.tokens.guess(needs), (guess) => {
      const sent = writes.map((write) => this.#encode(write, guess.tokens, now));
      const correct = (tokens: TokenTable) => {
        const flushed = flushedSince(since);
        const swaps = writes.flatMap((write, index) =>
          write.policy.tagSet.tokenKeys.some((key) => flushed.has(key))
            ? []
            : { ...this.#encode(write, tokens, now), expected: sent[index]!.value },
        );
        return swaps.length > 0 ? chain(backend.compareAndSetMany(swaps), () => undefined) : undefined;
      };
      // Loaders take a key's token before they read the key, so it must be deleted after the new value is readable.
      const tokenKeys = this.invalidator.tokensOfKeys(sent.map(({ key }) => key));
      const deleteTokens = () => this.invalidator.deleteInOrder(tokenKeys);
      const send = () =>
        backend.setThenDelete
          ? backend.setThenDelete(sent, [...tokenKeys[0], ...tokenKeys[1]])
          : chain(backend.setMany(sent), deleteTokens);
      return chain(
        together(() => guess.confirm(), send),
        ([right]) => (right ? undefined : chain(chain(this.tokens.acquire(needs), correct), deleteTokens)),
      );
    });
  }

  #encode({ key, payload, policy }: Write, tokens: TokenTable, now: number): BackendWrite<Stored> {
    const { format, keyspace } = this.storage;
    const versions = versionsOf(policy.tagSet, tokens);
    const entry = {
      payload,
      versions,
      dependencies: undefined,
      freshUntil: now + policy.lifetime,
      keepUntil: now + policy.retention,
    };
    const backendKey = keyspace.entry(key);
    const value = format.encodeRecord(backendKey, { entry, lease: undefined, missToken: undefined });
    return { key: backendKey, value, lifetime: lifetimeUntil(entry.keepUntil, now) };
  }
}

function flushedSince(log: FlushLog): Set<string> {
  const flushed = new Set<string>();
  for (let flush = log.next; flush; flush = flush.next) for (const key of flush.tokenKeys) flushed.add(key);
  return flushed;
}
