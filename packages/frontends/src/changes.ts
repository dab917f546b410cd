import { chain, settle, type MaybePromise } from '@unstale/core';
import type { InvalidationKind, InvalidationLog } from './dependencies/invalidation-log.js';
import type { LocalBus } from './local/local-bus.js';
import type { LocalLayer } from './local/local-layer.js';
import type { Packer } from './packer.js';
import { forEachSlice, needsSlicing } from './slices.js';
import type { GarbageCollector } from './storage/garbage-collector.js';
import type { Invalidator } from './storage/invalidator.js';
import type { Reader } from './storage/reader.js';
import type { Storage } from './storage/storage.js';
import type { Write, Writer } from './storage/writer.js';

export interface ChangeContext {
  readonly storage: Storage;
  readonly packer: Packer;
  readonly reader: Reader;
  readonly writer: Writer;
  readonly invalidator: Invalidator;
  readonly collector: GarbageCollector;
  readonly log: InvalidationLog;
  readonly local: LocalLayer | undefined;
  readonly bus: LocalBus | undefined;
}

/** Applies writes and invalidations to the backend, and to the local copies of its entries. */
export class Changes {
  #running = 0;
  /** A large change that is being sent in slices. Later changes wait for it, to keep their order. It never fails. */
  #sliced: Promise<void> | undefined;
  #onSettled: (() => void) | undefined;

  constructor(private readonly context: ChangeContext) {}

  /** The last value for a key wins. */
  set(writes: readonly Write[]): MaybePromise<void> {
    const { storage, packer, reader, writer, collector } = this.context;
    const keys = writes.map(({ key }) => key);
    for (const { key, payload, policy } of writes) {
      const tooLarge = packer.sizeError(key, payload, policy.tagSet);
      if (!tooLarge) continue;
      // The caller meant to replace the old values, so they must not be served any more.
      return chain(this.invalidate('keys', keys), () => {
        throw tooLarge;
      });
    }
    const write = (given: readonly Write[]) => {
      const distinct = given.length === 1 ? given : [...new Map(given.map((write) => [write.key, write])).values()];
      return chain(writer.write(distinct), () => {
        for (const { key, policy } of distinct) {
          reader.expect(key, policy.tagSet);
          storage.monitor.set(key);
        }
        collector.afterWrites(distinct.length);
      });
    };
    return this.#apply('keys', keys, () => this.#inOrder(writes, write));
  }

  invalidate(kind: InvalidationKind, names: readonly string[]): MaybePromise<void> {
    const { storage, writer, invalidator, collector } = this.context;
    const { keyspace, monitor } = storage;
    monitor.invalidation(kind, names);
    const send = (slice: readonly string[]) => {
      if (kind === 'keys') return invalidator.invalidate(slice.map((key) => keyspace.entry(key)));
      collector.afterFlush();
      return writer.flush(kind === 'all' ? [keyspace.cacheToken] : slice.map((tag) => keyspace.tag(tag)));
    };
    return this.#apply(kind, names, () => this.#inOrder(names, send));
  }

  /** Waits for running changes. Only `close` calls it, once no new change can begin. */
  async settled(): Promise<void> {
    if (this.#running > 0) await new Promise<void>((resolve) => (this.#onSettled = resolve));
  }

  #inOrder<Item>(items: readonly Item[], send: (slice: readonly Item[]) => MaybePromise<void>): MaybePromise<void> {
    if (this.#sliced) return this.#sliced.then(() => this.#inOrder(items, send));
    if (!needsSlicing(items)) return send(items);
    const { invalidator, storage } = this.context;
    const sent = forEachSlice(items, send).catch((error: unknown) => {
      // The slices that were never sent are covered too.
      invalidator.retryLater([storage.keyspace.cacheToken]);
      throw error;
    });
    const finish = () => void (this.#sliced = undefined);
    this.#sliced = sent.then(finish, finish);
    return sent;
  }

  #apply(kind: InvalidationKind, names: readonly string[], change: () => MaybePromise<void>): MaybePromise<void> {
    const { storage, log, local, bus } = this.context;
    const record = () => (local ? local.invalidate(kind, names) : log.record(kind, names));
    // Copies are dropped again at the end, as a read in between may have fetched the old value.
    if (local) record();
    this.#running++;
    const end = () => {
      record();
      if (--this.#running === 0) this.#onSettled?.();
    };
    const succeed = () => {
      end();
      bus?.announce(kind, names);
    };
    const fail = (error: unknown) => {
      end();
      storage.monitor.error(error);
      throw error;
    };
    return settle(change, succeed, fail);
  }
}
