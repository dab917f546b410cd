import type { MaybePromise, TimedTags } from '@unstale/core';
import { lifetimeUntil } from '../records/records.js';
import type { Invalidator } from './invalidator.js';
import type { Storage } from './storage.js';
import { TokenTable } from './token-table.js';

/** Writes the tokens of timed tags, and the claims of the processes that renew them. */
export class TimedTokens implements TimedTags {
  /** In memory, the backend holds no bytes, and no other process needs the claims. */
  readonly #claimsInMemory: Map<string, string | undefined> | undefined;
  readonly #closeListeners = new Set<() => Promise<void>>();
  #closed = false;

  constructor(
    private readonly storage: Storage,
    private readonly invalidator: Invalidator,
    readonly disabled: boolean,
  ) {
    this.#claimsInMemory = 'peek' in storage.backend ? new Map() : undefined;
  }

  get clock(): TimedTags['clock'] {
    return this.storage.clock;
  }

  onClose(listener: () => Promise<void>): () => void {
    if (this.#closed) queueMicrotask(() => void listener());
    this.#closeListeners.add(listener);
    return () => this.#closeListeners.delete(listener);
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#closeListeners, (listener) => listener()));
    this.#closed = true;
  }

  // A plain write is safe however late it arrives, since the deadline is a fixed time.
  async renew(tag: string, id: number, deadline: number): Promise<void> {
    const { backend, format, keyspace, clock, deadlines } = this.storage;
    const key = keyspace.tag(tag);
    const value = format.encodeToken({ id, expiresAt: deadline, external: true, timed: true }, key);
    await this.#use(() => backend.setMany([{ key, value, lifetime: lifetimeUntil(deadline, clock.now()) }]));
    deadlines.note(key, deadline);
  }

  async deadlineOf(tag: string): Promise<number | undefined> {
    const key = this.storage.keyspace.tag(tag);
    const tokens = await this.#use(() => new TokenTable().fetch(this.storage, [key]));
    return tokens?.get(key)?.token?.expiresAt;
  }

  async readClaim(name: string): Promise<string | undefined> {
    if (this.#claimsInMemory) return this.#claimsInMemory.get(name);
    const { backend, keyspace } = this.storage;
    const records = await this.#use(() => backend.getMany([keyspace.claim(name)]));
    return (records?.[0] as Buffer | undefined)?.toString('latin1');
  }

  async swapClaim(name: string, expected: string | undefined, text: string | undefined, keepUntil: number) {
    const claims = this.#claimsInMemory;
    if (claims) return claims.get(name) === expected && Boolean(claims.set(name, text));
    const { backend, keyspace, clock } = this.storage;
    const lifetime = lifetimeUntil(keepUntil, clock.now());
    const swap = { key: keyspace.claim(name), expected: toBytes(expected), value: toBytes(text), lifetime };
    return (await this.#use(() => backend.compareAndSetMany([swap])))?.[0] ?? false;
  }

  #use<Result>(work: () => MaybePromise<Result>): MaybePromise<Result | undefined> {
    return this.#closed ? undefined : this.invalidator.whenDelivered(work);
  }
}

/** Latin-1 gives back any bytes, so that even a damaged claim can be replaced. */
const toBytes = (text: string | undefined) => (text === undefined ? undefined : Buffer.from(text, 'latin1'));
