import { detach } from '@unstale/core';
import type { BackendScan, BackendSwap, BackendWrite, Clock } from '@unstale/core';
import type { MemoryBackend, RequiredTokens, MemoryRecord } from '@unstale/core';
import { EvictionQueue, Fifo, MAX_USES, type Queued } from './eviction-queue.js';

export interface MemoryLimits {
  readonly maxBytes: number;
  readonly maxEntries: number;
  readonly copy: boolean;
}

interface Node extends Queued {
  record: MemoryRecord;
  expiresAt: number;
}

const MAX_IDLE_TOKEN_BYTES = 2 ** 20;
const IDLE_BURST_BYTES = 2 ** 22;

/** Holds records as objects, within limits. A token is never evicted while an entry needs it. */
export class MemoryStore implements MemoryBackend {
  readonly synchronous = true;
  readonly deletesInOrder = true;
  readonly copy: boolean;
  readonly maxValueBytes: number;
  revision = 0;
  readonly #nodes = new Map<string, Node>();
  #entries = new EvictionQueue();
  #idleTokens = new Fifo();
  /** Tokens that only dependencies name. The entries that hold those pay for them. */
  #lentTokens = new Fifo();
  readonly #borrowersByToken = new Map<string, number>();
  readonly #entriesByNeeds = new Map<RequiredTokens, number>();
  readonly #needsByToken = new Map<string, number>();
  #bytes = 0;

  constructor(
    private readonly limits: MemoryLimits,
    private readonly clock: Clock,
    private readonly onEviction: () => void,
  ) {
    this.copy = limits.copy;
    this.maxValueBytes = limits.maxBytes;
  }

  peek(key: string): MemoryRecord | undefined {
    const node = this.#nodes.get(key);
    if (node === undefined) return undefined;
    if (node.uses < MAX_USES) node.uses++;
    return node.record;
  }

  lend(tokenKeys: readonly string[], change: 1 | -1): void {
    for (const key of tokenKeys) if (count(this.#borrowersByToken, key, change) <= 1) this.#queueToken(key);
  }

  getMany(keys: readonly string[]): (MemoryRecord | undefined)[] {
    const now = this.clock.now();
    return keys.map((key) => this.#live(key, now)?.record);
  }

  setMany(writes: readonly BackendWrite<MemoryRecord>[]): void {
    const now = this.clock.now();
    for (const { key, value, lifetime } of writes) this.#put(key, value, lifetime, now);
    this.#trimIdleTokens();
  }

  deleteMany(keys: readonly string[]): void {
    for (const key of keys) {
      const node = this.#nodes.get(key);
      if (node) this.#remove(node);
    }
  }

  compareAndSetMany(swaps: readonly BackendSwap<MemoryRecord>[]): boolean[] {
    const now = this.clock.now();
    // Loaders may create tokens in a cache that never gets an entry. The newest stay, as their entries are still to come.
    if (this.#idleTokens.bytes > IDLE_BURST_BYTES) this.#trimIdleTokens(IDLE_BURST_BYTES);
    const done = swaps.map(({ key, expected, value, lifetime }) => {
      const node = this.#live(key, now);
      if (node?.record !== expected) return false;
      if (value) this.#put(key, value, lifetime, now);
      else if (node) this.#remove(node);
      return true;
    });
    if (swaps[0]!.value?.needs) this.#trimIdleTokens();
    return done;
  }

  scan(from: string | number | object, limit: number): BackendScan<MemoryRecord> {
    const nodes = typeof from === 'object' ? (from as Iterator<Node, undefined>) : this.#nodes.values();
    const now = this.clock.now();
    const records = [];
    for (let seen = 0; seen < limit; seen++) {
      const node = nodes.next().value;
      if (!node) return { records, next: undefined };
      if (node.expiresAt <= now) this.#remove(node);
      else records.push({ key: node.key, value: node.record });
    }
    return { records, next: nodes };
  }

  close(): void {
    for (const table of [this.#nodes, this.#entriesByNeeds, this.#needsByToken, this.#borrowersByToken]) table.clear();
    this.#entries = new EvictionQueue();
    this.#idleTokens = new Fifo();
    this.#lentTokens = new Fifo();
    this.#bytes = 0;
  }

  #live(key: string, now: number): Node | undefined {
    const node = this.#nodes.get(key);
    if (!node || node.expiresAt > now) return node;
    this.#remove(node);
    return undefined;
  }

  #put(key: string, record: MemoryRecord, lifetime: number, now: number): void {
    const expiresAt = lifetime === 0 ? Infinity : now + lifetime * 1000;
    const size = record.pinned ? 0 : Math.ceil(record.needs ? record.size : record.size + key.length * 2);
    if (record.needs) this.#retain(record.needs);
    if (record.borrowed) for (const { store, tokenKeys } of record.borrowed) store.lend(tokenKeys, 1);
    let node = this.#nodes.get(key);
    if (node) {
      this.#release(node);
      if (node.queue) node.queue.bytes += size - node.size;
      Object.assign(node, { record, size, expiresAt });
    } else {
      node = {
        key: detach(key),
        record,
        size,
        expiresAt,
        uses: 0,
        queue: undefined,
        older: undefined,
        newer: undefined,
      };
      this.#nodes.set(node.key, node);
      if (!record.needs) this.#queueToken(key);
    }
    if (record.pinned) node.queue?.remove(node);
    else if (record.needs && !node.queue) this.#entries.add(node);
    this.#bytes += size;
    // Only an entry triggers eviction: a new token could otherwise evict for an entry that never arrives.
    if (record.needs) this.#makeRoom(node);
  }

  #makeRoom(newest: Node): void {
    const { maxBytes, maxEntries } = this.limits;
    // Tokens that no entry needs have a small limit of their own.
    while (
      this.#bytes - this.#idleTokens.bytes - this.#lentTokens.bytes > maxBytes ||
      this.#entries.count > maxEntries
    ) {
      const victim = this.#entries.victim(newest) as Node | undefined;
      if (!victim) return;
      this.#remove(victim);
      this.onEviction();
    }
  }

  /** Puts a token that no entry of this cache needs into the queue that accounts for it. */
  #queueToken(key: string): void {
    const token = this.#nodes.get(key);
    token?.queue?.remove(token);
    if (!token || token.record.pinned || this.#needsByToken.has(key)) return;
    (this.#borrowersByToken.has(key) ? this.#lentTokens : this.#idleTokens).push(token);
  }

  #trimIdleTokens(allowance = Math.min(this.limits.maxBytes / 16 + 1024, MAX_IDLE_TOKEN_BYTES)): void {
    while (this.#idleTokens.bytes > allowance) this.#remove(this.#idleTokens.oldest as Node);
  }

  #remove(node: Node): void {
    this.#nodes.delete(node.key);
    node.queue?.remove(node);
    this.#release(node);
  }

  #retain(needs: RequiredTokens): void {
    if (count(this.#entriesByNeeds, needs, 1) > 1) return;
    this.#bytes += needs.size;
    for (const key of needs.tokenKeys) if (count(this.#needsByToken, key, 1) === 1) this.#queueToken(key);
  }

  #release({ record: { needs, borrowed }, size }: Node): void {
    if (borrowed) for (const { store, tokenKeys } of borrowed) store.lend(tokenKeys, -1);
    this.#bytes -= size;
    if (!needs) this.revision++;
    if (!needs || count(this.#entriesByNeeds, needs, -1) > 0) return;
    this.#bytes -= needs.size;
    for (const key of needs.tokenKeys) if (count(this.#needsByToken, key, -1) === 0) this.#queueToken(key);
  }
}

function count<Key>(counts: Map<Key, number>, key: Key, change: number): number {
  const total = (counts.get(key) ?? 0) + change;
  if (total === 0) counts.delete(key);
  else counts.set(key, total);
  return total;
}
