import { setImmediate as nextTurn } from 'node:timers/promises';
import { attempt, chain, together, type BackendScan, type MaybePromise } from '@unstale/core';
import { DependencyCheck } from '../dependencies/dependency-check.js';
import { isCurrent, type KeyRecord } from '../records/records.js';
import type { Storage, Stored } from './storage.js';
import { UnusedTokens } from './unused-tokens.js';
import { TokenTable } from './token-table.js';

type Cursor = 'start' | 'anywhere' | number | object;
type Records = BackendScan<Stored>['records'];

const BATCH_SIZE = 256;
/** Each write triggers a scan of two records, so garbage cannot grow faster than it is found. */
const WRITES_PER_BATCH = BATCH_SIZE / 2;
const BATCH_PAUSE_MS = 50;
const AFTER_FLUSH_MS = 1000;
const IDLE_MS = 60_000;
/** Over a network, the timer runs more slowly, and stops this many batches after the process's last write or flush. */
const NETWORK_PAUSE_MS = 1000;
const NETWORK_BATCHES = 20;
/** Longer than a `set` takes to correct an entry whose tokens it guessed wrongly. */
const SECOND_LOOK_MS = 2000;

/** Deletes flushed, expired and damaged entries in small batches, on backends that can list their records. */
export class GarbageCollector {
  #cursor: Cursor = 'anywhere';
  /** Starts at random, so that processes that write little still collect some garbage. */
  #writes = Math.floor(Math.random() * WRITES_PER_BATCH);
  /** How many more times the timer must reach the end of the store before it slows down. */
  #passesLeft = 0;
  #batchesLeft = 0;
  #cancelTimer: (() => void) | undefined;
  readonly #tokenSearches = new Set<UnusedTokens>();
  #scanning = false;
  #active: boolean;

  constructor(private readonly storage: Storage) {
    this.#active = storage.backend.scan !== undefined;
    if (!storage.backend.scansOverNetwork) this.#keepCollecting();
  }

  afterWrites(count: number): void {
    this.#keepCollecting();
    if (!this.#active || (this.#writes += count) < WRITES_PER_BATCH) return;
    const limit = this.#writes * 2;
    this.#writes = 0;
    void this.#advance(limit);
  }

  /** Keeps a running collection from deleting a token that an entry is about to use. A new one triggers scans too. */
  noteToken(key: string, isNew: boolean): void {
    if (isNew && this.#active) this.#writes++;
    for (const unused of this.#tokenSearches) unused.need(key);
  }

  afterFlush(): void {
    this.#keepCollecting();
    if (this.#passesLeft === 0) this.#schedule(AFTER_FLUSH_MS);
    // The pass under way has already been through some of what was just flushed.
    this.#passesLeft = 2;
  }

  /** A whole pass, and a second one for the tokens that no entry needs any more. */
  async collectAll(): Promise<void> {
    if (!this.#active) return;
    const unused = new UnusedTokens(this.storage);
    this.#tokenSearches.add(unused);
    try {
      await this.#pass((records) => {
        unused.list(records);
        return this.#sweep(records, unused);
      });
      await this.#pass((records) => this.#delete(records.filter((record) => unused.isUnneeded(record))));
    } finally {
      this.#tokenSearches.delete(unused);
    }
  }

  close(): void {
    this.#active = false;
    this.#cancelTimer?.();
  }

  #keepCollecting(): void {
    if (this.#batchesLeft === 0) this.#schedule(IDLE_MS);
    this.#batchesLeft = this.storage.backend.scansOverNetwork ? NETWORK_BATCHES : Infinity;
  }

  #scheduleNext(): void {
    const pause = this.storage.backend.scansOverNetwork ? NETWORK_PAUSE_MS : BATCH_PAUSE_MS;
    this.#batchesLeft = Math.max(this.#batchesLeft - 1, 0);
    if (this.#batchesLeft > 0) this.#schedule(this.#passesLeft > 0 ? pause : IDLE_MS);
    else this.#passesLeft = 0;
  }

  #schedule(delay: number): void {
    if (!this.#active) return;
    this.#cancelTimer?.();
    this.#cancelTimer = this.storage.clock.setTimer(() => {
      this.#passesLeft ||= 1;
      void chain(this.#advance(BATCH_SIZE), () => this.#scheduleNext());
    }, delay);
  }

  #advance(limit: number): MaybePromise<void> {
    if (this.#scanning) return;
    this.#scanning = true;
    const scanBatch = () =>
      chain(this.storage.backend.scan!(this.#cursor, limit), ({ records, next }) => {
        this.#cursor = next ?? 'start';
        if (next === undefined && this.#passesLeft > 0) this.#passesLeft--;
        if (this.storage.backend.synchronous) return this.#sweep(records);
        return chain(this.#findGarbage(records), (garbage) => this.#sweepLater(garbage));
      });
    const giveUp = (error: unknown) => {
      this.#passesLeft = 0;
      this.storage.monitor.error(error);
    };
    return chain(attempt(scanBatch, giveUp), () => void (this.#scanning = false));
  }

  async #pass(visit: (records: Records) => MaybePromise<void>): Promise<void> {
    for (let cursor: Cursor | undefined = 'start'; cursor !== undefined && this.#active; await nextTurn()) {
      const batch: BackendScan<Stored> = await this.storage.backend.scan!(cursor, BATCH_SIZE * 4);
      await visit(batch.records);
      cursor = batch.next;
    }
  }

  /** Over a network, the entry of a running `set` may look invalid, and deleting it would lose that write. */
  #sweepLater(records: Records): void {
    if (records.length === 0) return;
    const { clock, monitor } = this.storage;
    clock.setTimer(() => void (this.#active && attempt(() => this.#sweep(records), monitor.error)), SECOND_LOOK_MS);
  }

  #sweep(records: Records, unused?: UnusedTokens): MaybePromise<void> {
    return chain(this.#findGarbage(records, unused), (garbage) => this.#delete(garbage));
  }

  #findGarbage(records: Records, unused?: UnusedTokens): MaybePromise<Records> {
    const { format, keyspace, clock } = this.storage;
    const entries = records.filter(({ key }) => !keyspace.isToken(key));
    const now = clock.now();
    const decoded = entries.map(({ key, value }) => format.decodeRecord(key, value));
    const tokens = new TokenTable();
    const tokenKeys: string[] = [];
    const check = new DependencyCheck();
    for (const record of decoded) {
      const entry = record?.entry && record.entry.keepUntil > now ? record.entry : undefined;
      for (const part of [entry, record?.lease]) if (part) tokens.request(part.versions.tagSet.tokenKeys, tokenKeys);
      if (entry?.dependencies) check.request(entry.dependencies.list);
    }

    const isLive = (record: KeyRecord | undefined) => {
      const { entry, lease, missToken } = record ?? {};
      // An entry stays if its dependencies cannot be read, or if other processes may still find it valid.
      const validity = entry?.dependencies && entry.keepUntil > now ? check.judge(entry.dependencies) : 'valid';
      const isOutdated = validity === 'invalid' || (validity === 'invalidHere' && 'peek' in this.storage.backend);
      const parts = [entry && entry.keepUntil > now && !isOutdated ? entry : undefined, lease];
      const valid = parts.filter((part) => part && isCurrent(part.versions, tokens));
      if (unused) for (const part of valid) for (const key of part!.versions.tagSet.tokenKeys) unused.need(key);
      return valid.length > 0 || (missToken !== undefined && missToken.expiresAt > now);
    };
    const fetched = together(
      () => tokens.fetch(this.storage, tokenKeys),
      () => check.fetch(),
    );
    return chain(fetched, () => entries.filter((_entry, index) => !isLive(decoded[index])));
  }

  /** By compare-and-set, since the key may have been written again since it was listed. */
  #delete(records: Records): MaybePromise<void> {
    if (records.length === 0) return;
    const swaps = records.map(({ key, value }) => ({ key, expected: value, value: undefined, lifetime: 0 }));
    return chain(this.storage.backend.compareAndSetMany(swaps), () => undefined);
  }
}
