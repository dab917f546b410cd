import { chain, UnstaleError } from '@unstale/core';
import type { BatchLoader, Cache, Loader, LoadOptions, MaybePromise, SetOptions } from '@unstale/core';
import { checkKey, checkKeys, checkLoader, checkTags, readEntries, type GivenEntry } from './arguments.js';
import type { Changes } from './changes.js';
import { LoadCall, type LoadContext } from './loading/load-call.js';
import type { InProcessReader } from './lookup.js';
import type { Monitor } from './monitor.js';
import type { Packer } from './packer.js';
import { policyOf, type Policy } from './policy.js';
import type { TagSet } from './records/tag-sets.js';
import type { GarbageCollector } from './storage/garbage-collector.js';
import type { ReadResult } from './storage/reader.js';
import type { Write } from './storage/writer.js';

export interface FrontendParts extends LoadContext {
  readonly defaultLifetime: number;
  readonly packer: Packer;
  readonly changes: Changes;
  readonly collector: GarbageCollector;
  readonly inProcess: InProcessReader | undefined;
  readonly nextSequence: () => number;
  readonly isClosed: () => boolean;
}

/** The methods of a cache: they check their arguments, count hits and misses, and pass the work on. */
export class Frontend implements Cache {
  readonly name: string;
  readonly #parts: FrontendParts;
  readonly #monitor: Monitor;
  readonly #inProcess: InProcessReader | undefined;

  constructor(parts: FrontendParts) {
    this.name = parts.storage.monitor.cache;
    this.#parts = parts;
    this.#monitor = parts.storage.monitor;
    this.#inProcess = parts.inProcess;
  }

  get(key: string): Promise<unknown> {
    const value = this.#inProcess?.get(key);
    if (value === undefined) return promised(() => this.#read(key, undefined, () => this.#monitor.miss(key)));
    this.#monitor.hit(key);
    return Promise.resolve(value);
  }

  async has(key: string): Promise<boolean> {
    return (await this.get(key)) !== undefined;
  }

  async getMany(keys: readonly string[]): Promise<unknown[]> {
    const wanted = checkKeys(keys);
    const values = new Map<string, unknown>();
    for (const key of (await this.#readMany(wanted, values)).keys()) this.#monitor.miss(key);
    return inOrder(wanted, values);
  }

  getOrSet<Loaded>(key: string, loader: Loader<Loaded>, options?: LoadOptions): Promise<Loaded> {
    const value = this.#inProcess?.get(key);
    if (value === undefined) return promised(() => this.#readOrLoad(key, loader, options)) as Promise<Loaded>;
    this.#monitor.hit(key);
    return Promise.resolve(value as Loaded);
  }

  async getOrSetMany(keys: readonly string[], loader: BatchLoader<unknown>, options?: LoadOptions): Promise<unknown[]> {
    const wanted = checkKeys(keys);
    checkLoader(loader);
    const policy = this.#policy(options);
    const sequence = this.#parts.nextSequence();
    const values = new Map<string, unknown>();
    const misses = await this.#readMany(wanted, values, policy.tagSet);
    const loaded = await new LoadCall(this.#parts, loader, policy, sequence).run(misses);
    for (const [key, value] of loaded) values.set(key, value);
    return inOrder(wanted, values);
  }

  set(key: string, value: unknown, options?: SetOptions): Promise<void> {
    return promised(() => this.#open().changes.set([this.#write({ key, value, options })]));
  }

  async setMany(entries: unknown, options?: SetOptions): Promise<void> {
    const { changes } = this.#open();
    // Everything is checked before anything is stored, and the last value for a key wins.
    const writes = new Map(readEntries(entries, options).map((entry) => [entry.key, this.#write(entry)]));
    if (writes.size > 0) await changes.set([...writes.values()]);
  }

  remove(key: string): Promise<void> {
    return this.removeMany([key]);
  }

  async removeMany(keys: readonly string[]): Promise<void> {
    const { changes } = this.#open();
    const checked = checkKeys(keys);
    if (checked.length > 0) await changes.invalidate('keys', checked);
  }

  async flush(): Promise<void> {
    await this.#open().changes.invalidate('all', []);
  }

  flushByTag(tag: string): Promise<void> {
    return this.flushByTags([tag]);
  }

  async flushByTags(tags: readonly string[]): Promise<void> {
    const { changes } = this.#open();
    const checked = checkTags(tags);
    if (checked.length > 0) await changes.invalidate('tags', checked);
  }

  async collectGarbage(): Promise<void> {
    await this.#open().collector.collectAll();
  }

  #read(key: string, tagSet: TagSet | undefined, onMiss: (read: ReadResult) => unknown): unknown {
    const { lookup } = this.#open();
    checkKey(key);
    const epoch = lookup.local?.epoch();
    return chain(lookup.batcher.read(key, tagSet), (read) => {
      const value = lookup.fresh(key, read, epoch);
      if (value === undefined) return onMiss(read);
      this.#monitor.hit(key);
      return value;
    });
  }

  #readOrLoad(key: string, loader: Loader<unknown>, options: LoadOptions | undefined): unknown {
    checkLoader(loader);
    const policy = this.#policy(options);
    const sequence = this.#parts.nextSequence();
    return this.#read(key, policy.tagSet, async (read) => {
      const loadOne: BatchLoader<unknown> = async (_keys, context) => new Map([[key, await loader(context)]]);
      return (await new LoadCall(this.#parts, loadOne, policy, sequence).run(new Map([[key, read]]))).get(key);
    });
  }

  async #readMany(keys: string[], values: Map<string, unknown>, tagSet?: TagSet): Promise<Map<string, ReadResult>> {
    const { lookup } = this.#open();
    const remote: string[] = [];
    for (const key of new Set(keys)) {
      const value = this.#inProcess?.get(key);
      if (value === undefined) remote.push(key);
      else values.set(key, value);
    }
    const misses = await lookup.readInto(values, remote, tagSet);
    for (const key of values.keys()) this.#monitor.hit(key);
    return misses;
  }

  #write({ key, value, options }: GivenEntry): Write {
    checkKey(key);
    return { key, policy: this.#policy(options), payload: this.#parts.packer.pack(value) };
  }

  #policy(options: LoadOptions | undefined): Policy {
    return policyOf(options, this.#parts.defaultLifetime, this.#parts.storage.tagSets);
  }

  #open(): FrontendParts {
    if (!this.#parts.isClosed()) return this.#parts;
    throw new UnstaleError('CLOSED', `Cache "${this.name}" was used after its manager was closed. Close it last.`);
  }
}

/** Like an async function, without the extra promise and turns that returning a promise from one costs. */
function promised<T>(work: () => MaybePromise<T>): Promise<T> {
  try {
    return Promise.resolve(work());
  } catch (error) {
    return Promise.reject(error as Error);
  }
}

const inOrder = (keys: readonly string[], values: Map<string, unknown>) => keys.map((key) => values.get(key));
