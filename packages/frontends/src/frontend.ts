import { activeLoad, chain, TOKEN_SOURCE, UnstaleError } from '@unstale/core';
import type {
  BatchLoader,
  Cache,
  Dependency,
  Loader,
  LoadOptions,
  MaybePromise,
  SetOptions,
  WrapOptions,
} from '@unstale/core';
import { checkKey, checkKeys, checkLoader, checkNoMore, checkTags } from './arguments.js';
import type { Changes } from './changes.js';
import { describeDependencies } from './dependencies/describe-dependencies.js';
import type { Load } from './dependencies/load.js';
import type { TokenSource } from './dependencies/token-source.js';
import { TrackedReads } from './dependencies/tracked-reads.js';
import { LoadCall, type Caller, type LoadContext } from './loading/load-call.js';
import type { InProcessReader } from './lookup.js';
import type { Monitor } from './monitor.js';
import type { Packer } from './packer.js';
import { policyOf, type Policy } from './policy.js';
import type { TagSet } from './records/tag-sets.js';
import { LateWrite, MAX_PACKED_AHEAD, readEntries, type GivenEntry } from './set-entries.js';
import { mapSlices, needsSlicing } from './slices.js';
import type { GarbageCollector } from './storage/garbage-collector.js';
import type { ReadResult } from './storage/reader.js';
import type { Write } from './storage/writer.js';
import type { Codecs } from './values/codecs.js';
import { wrap } from './wrapping/wrap.js';

export interface FrontendParts extends LoadContext {
  readonly defaultLifetime: number;
  readonly codecs: Codecs;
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

  get [TOKEN_SOURCE](): TokenSource {
    return this.#parts.source;
  }

  get(key: string, ...surplus: unknown[]): Promise<unknown> {
    if (surplus.length > 0)
      return promised(() => {
        checkNoMore('get', surplus);
        return this.get(key);
      });
    if (activeLoad()?.tracked) return this.getMany([key]).then(first);
    const value = this.#inProcess?.get(key);
    if (value === undefined) return promised(() => this.#read(key, undefined, () => this.#monitor.miss(key)));
    this.#monitor.hit(key);
    return Promise.resolve(value);
  }

  async has(key: string): Promise<boolean> {
    return (await this.get(key)) !== undefined;
  }

  async getMany(keys: readonly string[], ...surplus: unknown[]): Promise<unknown[]> {
    const wanted = checkKeys(keys);
    checkNoMore('getMany', surplus);
    if (needsSlicing(wanted)) return mapSlices(wanted, (slice) => this.getMany(slice));
    const tracked = this.#caller(false)?.reads;
    if (tracked) await tracked.before(wanted);
    const values = new Map<string, unknown>();
    const misses = await this.#readMany(wanted, values, undefined, tracked);
    for (const key of misses.keys()) this.#monitor.miss(key);
    if (misses.size > 0) await tracked?.missed([...misses.keys()], misses);
    return inOrder(wanted, values);
  }

  getOrSet<Loaded>(key: string, loader: Loader<Loaded>, options?: LoadOptions): Promise<Loaded> {
    if (activeLoad())
      return promised(() => this.getOrSetMany([key], forOneKey(loader), options).then(first)) as Promise<Loaded>;
    // A hit in this process has no use for the loader and the options, so only a miss checks them.
    const value = this.#inProcess?.get(key);
    if (value === undefined) return promised(() => this.#readOrLoad(key, loader, options)) as Promise<Loaded>;
    this.#monitor.hit(key);
    return Promise.resolve(value as Loaded);
  }

  async getOrSetMany(keys: readonly string[], loader: BatchLoader<unknown>, options?: LoadOptions): Promise<unknown[]> {
    const wanted = checkKeys(keys);
    checkLoader(loader);
    const policy = this.#policy(options);
    if (needsSlicing(wanted)) return mapSlices(wanted, (slice) => this.getOrSetMany(slice, loader, options));
    const caller = this.#caller(policy.tagsOnly);
    if (caller?.reads) await caller.reads.before(wanted);
    // Taken after the tokens: a load that began before them may hold a value whose removal they do not show.
    const sequence = this.#parts.nextSequence();
    const values = new Map<string, unknown>();
    const misses = await this.#readMany(wanted, values, policy.tagSet, caller?.reads);
    if (misses.size > 0) {
      for (const [key, value] of await new LoadCall(this.#parts, loader, policy, sequence, caller).run(misses))
        values.set(key, value);
    }
    return inOrder(wanted, values);
  }

  wrap<Args extends unknown[], Result>(
    name: string,
    fn: (...args: Args) => Result | PromiseLike<Result>,
    options?: WrapOptions<Args>,
  ): (...args: Args) => Promise<Result> {
    return wrap(this, this.#parts.codecs, name, fn, options);
  }

  async dependencies(key: string): Promise<Dependency[] | undefined> {
    const { lookup, storage } = this.#open();
    checkKey(key);
    const { entry } = await lookup.batcher.read(key);
    return entry && entry.keepUntil > storage.clock.now() ? describeDependencies(this.name, entry) : undefined;
  }

  set(key: string, value: unknown, options?: SetOptions): Promise<void> {
    return promised(() => this.#open().changes.set([this.#write({ key, value, options })]));
  }

  async setMany(entries: unknown, options?: SetOptions): Promise<void> {
    const { changes, packer } = this.#open();
    // Everything is checked before anything is stored, and the last value for a key wins.
    let shared: Policy | undefined;
    const writes = readEntries(entries, options, ({ key, value, options: own }, index): Write => {
      checkKey(key);
      const policy = own === options ? (shared ??= this.#policy(options)) : this.#policy(own);
      return index < MAX_PACKED_AHEAD
        ? { key, policy, payload: packer.pack(value) }
        : new LateWrite(key, policy, value, packer);
    });
    if (writes.length > 0) await changes.set(writes);
  }

  remove(key: string, ...surplus: unknown[]): Promise<void> {
    return promised(() => {
      checkNoMore('remove', surplus);
      return this.removeMany([key]);
    });
  }

  async removeMany(keys: readonly string[], ...surplus: unknown[]): Promise<void> {
    const { changes } = this.#open();
    const checked = checkKeys(keys);
    checkNoMore('removeMany', surplus);
    if (checked.length > 0) await changes.invalidate('keys', checked);
  }

  async flush(...surplus: unknown[]): Promise<void> {
    checkNoMore('flush', surplus);
    await this.#open().changes.invalidate('all', []);
  }

  flushByTag(tag: string, ...surplus: unknown[]): Promise<void> {
    return promised(() => {
      checkNoMore('flushByTag', surplus);
      return this.flushByTags([tag]);
    });
  }

  async flushByTags(tags: readonly string[], ...surplus: unknown[]): Promise<void> {
    const { changes } = this.#open();
    const checked = checkTags(tags);
    checkNoMore('flushByTags', surplus);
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
    const loadOne = forOneKey(loader);
    const policy = this.#policy(options);
    const sequence = this.#parts.nextSequence();
    return this.#read(key, policy.tagSet, async (read) => {
      const call = new LoadCall(this.#parts, loadOne, policy, sequence, undefined);
      return (await call.run(new Map([[key, read]]))).get(key);
    });
  }

  async #readMany(
    keys: string[],
    values: Map<string, unknown>,
    tagSet: TagSet | undefined,
    tracked: TrackedReads | undefined,
  ): Promise<Map<string, ReadResult>> {
    const { lookup } = this.#open();
    const remote: string[] = [];
    for (const key of new Set(keys)) {
      // A loader needs the entry's tokens, and must not build a lasting value from a local copy that is out of date.
      const value = tracked ? undefined : this.#inProcess?.get(key);
      if (value === undefined) remote.push(key);
      else values.set(key, value);
    }
    const misses = await lookup.readInto(values, remote, tagSet, tracked);
    for (const key of values.keys()) this.#monitor.hit(key);
    return misses;
  }

  /** The loader that is making this call, if any. Only the caches of its own manager are dependencies. */
  #caller(tagsOnly: boolean): Caller | undefined {
    const { source, lookup } = this.#open();
    const active = activeLoad();
    if (!active) return undefined;
    const load = active.load as Load;
    const isDependency = active.tracked && load.source.directory === source.directory;
    // Cached rows must be a dependency, but this loader's manager could not check their tokens.
    if (tagsOnly && active.tracked && !isDependency) load.preventStoring('untrackable');
    const reads = isDependency ? new TrackedReads(load, source, lookup.batcher, tagsOnly) : undefined;
    return { load, tracked: active.tracked, reads };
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

function forOneKey(loader: Loader<unknown>): BatchLoader<unknown> {
  checkLoader(loader);
  return async ([key], context) => new Map([[key!, await loader(context)]]);
}

const first = (values: unknown[]) => values[0];
const inOrder = (keys: readonly string[], values: Map<string, unknown>) => keys.map((key) => values.get(key));
