import { setImmediate as nextTurn } from 'node:timers/promises';
import { attempt, chain, type BackendScan, type MaybePromise } from '@unstale/core';
import { isCurrent, type Slot } from '../records/records.js';
import type { Storage, Stored } from './storage.js';
import { TokenCensus } from './token-census.js';
import { TokenTable } from './token-table.js';

type Cursor = 'start' | 'anywhere' | number | object;
type Records = BackendScan<Stored>['records'];

const STEP_SIZE = 256;
/** Each write pays for looking at two records, so garbage cannot grow faster than it is found. */
const WRITES_PER_STEP = STEP_SIZE / 2;
const STEP_PAUSE_MS = 50;
const AFTER_FLUSH_MS = 1000;
const IDLE_MS = 60_000;

/** Deletes flushed, expired and damaged entries in small steps, on backends that can list their records. */
export class GarbageCollector {
  #cursor: Cursor = 'anywhere';
  /** Starts anywhere too, so that processes that write little still do their share. */
  #writes = Math.floor(Math.random() * WRITES_PER_STEP);
  /** How many more times the timer must reach the end of the store before it may rest. */
  #passesOwed = 0;
  #cancelTimer: (() => void) | undefined;
  readonly #censuses = new Set<TokenCensus>();
  #stepping = false;
  #active: boolean;

  constructor(private readonly storage: Storage) {
    this.#active = storage.backend.scan !== undefined;
    this.#schedule(IDLE_MS);
  }

  afterWrites(count: number): void {
    if (!this.#active || (this.#writes += count) < WRITES_PER_STEP) return;
    const limit = this.#writes * 2;
    this.#writes = 0;
    void this.#advance(limit);
  }

  /** A write is about to depend on the token. A new one is a record too, and pays like one. */
  noteToken(key: string, isNew: boolean): void {
    if (isNew && this.#active) this.#writes++;
    for (const census of this.#censuses) census.need(key);
  }

  afterFlush(): void {
    if (this.#passesOwed === 0) this.#schedule(AFTER_FLUSH_MS);
    // The pass under way has already been through some of what was just flushed.
    this.#passesOwed = 2;
  }

  /** A whole pass, and a second one for the tokens that no entry needs any more. */
  async collectAll(): Promise<void> {
    if (!this.#active) return;
    const census = new TokenCensus(this.storage);
    this.#censuses.add(census);
    try {
      await this.#pass((records) => {
        census.list(records);
        return this.#sweep(records, census);
      });
      await this.#pass((records) => this.#delete(records.filter((record) => census.isUnneeded(record))));
    } finally {
      this.#censuses.delete(census);
    }
  }

  close(): void {
    this.#active = false;
    this.#cancelTimer?.();
  }

  #schedule(delay: number): void {
    if (!this.#active) return;
    this.#cancelTimer?.();
    this.#cancelTimer = this.storage.clock.setTimer(() => {
      this.#passesOwed ||= 1;
      void chain(this.#advance(STEP_SIZE), () => this.#schedule(this.#passesOwed > 0 ? STEP_PAUSE_MS : IDLE_MS));
    }, delay);
  }

  #advance(limit: number): MaybePromise<void> {
    if (this.#stepping) return;
    this.#stepping = true;
    const step = () =>
      chain(this.storage.backend.scan!(this.#cursor, limit), ({ records, next }) => {
        this.#cursor = next ?? 'start';
        if (next === undefined && this.#passesOwed > 0) this.#passesOwed--;
        return this.#sweep(records);
      });
    const giveUp = (error: unknown) => {
      this.#passesOwed = 0;
      this.storage.monitor.error(error);
    };
    return chain(attempt(step, giveUp), () => void (this.#stepping = false));
  }

  async #pass(visit: (records: Records) => MaybePromise<void>): Promise<void> {
    for (let cursor: Cursor | undefined = 'start'; cursor !== undefined && this.#active; await nextTurn()) {
      const step: BackendScan<Stored> = await this.storage.backend.scan!(cursor, STEP_SIZE * 4);
      await visit(step.records);
      cursor = step.next;
    }
  }

  #sweep(records: Records, census?: TokenCensus): MaybePromise<void> {
    const { format, keyspace, clock } = this.storage;
    const entries = records.filter(({ key }) => !keyspace.isToken(key));
    const now = clock.now();
    const stamps = entries.map(({ key, value }) => liveStamps(format.decodeSlot(key, value), now));
    const tokens = new TokenTable();
    const tokenKeys: string[] = [];
    for (const tagSet of new Set(stamps.flat().map((stamp) => stamp.tagSet)))
      tokens.request(tagSet.tokenKeys, tokenKeys);

    return chain(tokens.fetch(this.storage, tokenKeys), () => {
      const garbage = entries.filter((_entry, index) => {
        const held = stamps[index]!.filter((stamp) => isCurrent(stamp, tokens));
        if (census) for (const { tagSet } of held) for (const key of tagSet.tokenKeys) census.need(key);
        return held.length === 0;
      });
      return this.#delete(garbage);
    });
  }

  /** By compare-and-set, since the key may have been written again since it was listed. */
  #delete(records: Records): MaybePromise<void> {
    if (records.length === 0) return;
    const swaps = records.map(({ key, value }) => ({ key, expected: value, value: undefined, lifetime: 0 }));
    return chain(this.storage.backend.compareAndSetMany(swaps), () => undefined);
  }
}

function liveStamps(slot: Slot | undefined, now: number) {
  const stamps = slot?.lease ? [slot.lease.stamp] : [];
  if (slot?.entry && slot.entry.keepUntil > now) stamps.push(slot.entry.stamp);
  return stamps;
}
