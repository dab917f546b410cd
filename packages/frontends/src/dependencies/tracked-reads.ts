import { chain, type BackendSwap, type MaybePromise } from '@unstale/core';
import { lifetimeUntil, missTokenUntil, type Entry } from '../records/records.js';
import type { ReadBatcher } from '../storage/read-batcher.js';
import type { ReadResult } from '../storage/reader.js';
import type { Stored } from '../storage/storage.js';
import type { Load } from './load.js';
import { MAX_DEPENDENCIES, MAX_MISSING_KEYS } from './read-set.js';
import type { TokenSource } from './token-source.js';

/** An attempt fails only if someone else writes the key in between. */
const MAX_ATTEMPTS = 3;

/** Makes one call's reads of a cache dependencies of the loader that made the call. No method fails. */
export class TrackedReads {
  /** With `tagsOnly`, the keys are never set or removed, so only their entries' tokens count. */
  constructor(
    private readonly load: Load,
    private readonly source: TokenSource,
    private readonly batcher: ReadBatcher,
    private readonly tagsOnly: boolean,
  ) {}

  /** Takes the keys' tokens, so that a `set` or `remove` that the read does not see deletes them. */
  before(keys: readonly string[]): MaybePromise<void> {
    const { load, source } = this;
    const { keyspace } = source.storage;
    const others = keys.filter((key) => !this.#isOwn(key));
    if (others.length === 0) return;
    if (source.disabled) load.reads.refuse('disabled');
    if (this.tagsOnly || load.reads.refusal) return;
    const isTooMany = load.reads.countIn(source) + others.length > MAX_DEPENDENCIES;
    const wanted = isTooMany ? [keyspace.writeToken] : others.map((key) => keyspace.keyToken(keyspace.entry(key)));
    const tokenKeys = [keyspace.cacheToken, ...wanted].filter((key) => !load.reads.has(source, key));
    if (tokenKeys.length === 0) return;
    return chain(source.acquire(tokenKeys, load.tokensNeededUntil), (tokens) =>
      load.reads.addTokens(source, tokenKeys, tokens),
    );
  }

  hit(key: string, entry: Entry): void {
    if (!this.#isOwn(key)) this.load.reads.addEntry(this.source, entry);
  }

  /**
   * Makes the loader depend on the keys staying missing. Each gets a token inside its own record, so whatever stores a
   * value there removes the token without having to know of it. `reads` are the latest reads of the keys, if any.
   */
  async missed(keys: readonly string[], reads?: ReadonlyMap<string, ReadResult>): Promise<void> {
    const { reads: readSet } = this.load;
    let open = this.tagsOnly ? [] : keys.filter((key) => !this.#isOwn(key));
    if (open.length > MAX_MISSING_KEYS) readSet.refuse('untrackable');
    for (let attempt = 0; open.length > 0 && !readSet.refusal; attempt++) {
      if (attempt === MAX_ATTEMPTS) return readSet.refuse('invalidated');
      const latest = reads && attempt === 0 ? open.map((key) => reads.get(key)!) : await this.batcher.readMany(open);
      open = await this.#markMissing(open, latest);
    }
  }

  /** Returns the keys that changed in the meantime. */
  async #markMissing(keys: readonly string[], reads: readonly ReadResult[]): Promise<string[]> {
    const { source, load } = this;
    const { backend, format, keyspace, clock } = source.storage;
    const [now, until] = [clock.now(), load.tokensNeededUntil];
    const planned: { key: string; id: number; swap: BackendSwap<Stored> }[] = [];
    keys.forEach((key, index) => {
      const { entry, lease, missToken: known, stored, tokens } = reads[index]!;
      const backendKey = keyspace.entry(key);
      // Changing the record would take the lease from its loader, whose value is about to appear.
      const isLoading = lease !== undefined && lease.until > now;
      if (!tokens) return load.reads.refuse('unavailable');
      if (known && (isLoading || known.expiresAt >= until)) return load.reads.add(source, backendKey, known.id);
      if (isLoading || (entry && entry.freshUntil > now)) return load.reads.refuse('invalidated');
      const missToken = missTokenUntil(until, now, known);
      const record = { entry: entry && entry.keepUntil > now ? entry : undefined, lease: undefined, missToken };
      const lifetime = lifetimeUntil(Math.max(missToken.expiresAt, record.entry?.keepUntil ?? 0), now);
      const swap = { key: backendKey, expected: stored, value: format.encodeRecord(backendKey, record), lifetime };
      planned.push({ key, id: missToken.id, swap });
    });
    if (planned.length === 0 || load.reads.refusal) return [];
    const done = await source.use(() => backend.compareAndSetMany(planned.map(({ swap }) => swap)));
    if (!done) load.reads.refuse('unavailable');
    planned.forEach(({ id, swap }, index) => done?.[index] && load.reads.add(source, swap.key, id));
    return planned.filter((_plan, index) => !done?.[index]).map(({ key }) => key);
  }

  /** A loader may look at the old value of its own key. Depending on that would invalidate what it stores. */
  #isOwn(key: string): boolean {
    return this.load.source === this.source && this.load.keys.has(key);
  }
}
