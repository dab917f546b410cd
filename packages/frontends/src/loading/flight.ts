import { attempt, enterLoad, leaveLoad, untracked, type UnstaleError } from '@unstale/core';
import type { BatchLoader, NotStoredReason } from '@unstale/core';
import type { Load } from '../dependencies/load.js';
import type { Packer } from '../packer.js';
import type { Entry } from '../records/records.js';
import type { ReadResult } from '../storage/reader.js';
import type { Storage } from '../storage/storage.js';
import { readBatchResult } from './batch-result.js';
import type { LeaseHolder } from './lease-holder.js';
import { createLoaderContext } from './loader-context.js';
import { storeLoaded, type Loaded, type NotStored } from './store-loaded.js';

/** Only a lease that takes longer than this to get extends the callers' timeouts. */
const SLOW_LEASE_MS = 50;
const NOTHING: Loaded = new Map();

export interface FlightContext {
  readonly storage: Storage;
  readonly packer: Packer;
  /** A counter that orders this cache's calls and loader starts. */
  readonly nextSequence: () => number;
  /** Removes the keys in the background. A failure is an event. */
  readonly removeKeys: (keys: readonly string[]) => void;
  readonly onStored: (key: string, entry: Entry) => void;
}

/** One run of a loader, which callers in this process can share. */
export class Flight {
  /** A key that the flight got no lease on is left out. */
  readonly result: Promise<Loaded>;
  /** The sequence number at which the loader was called. */
  startSequence = Infinity;
  aborted = false;
  /** Set when the flight has ended. */
  notStored: NotStored | undefined;
  #backendTime = 0;
  #withBackendSince: number | undefined;
  #controller: AbortController | undefined;
  #isInLoader = false;
  #reject!: (error: unknown) => void;
  #start!: (loaded: Promise<Loaded>) => void;

  /** Without a lease `holder`, as in an outage, the values are returned and not stored. */
  constructor(
    private readonly context: FlightContext,
    readonly load: Load,
    readonly holder: LeaseHolder | undefined,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#start = (loaded) => void loaded.then(resolve, reject);
    });
  }

  start(reads: ReadonlyMap<string, ReadResult>, loader: BatchLoader<unknown>): void {
    this.#start(this.#run(reads, loader));
  }

  /** Milliseconds spent so far on taking the lease and storing, as opposed to loading. */
  get backendTime(): number {
    const since = this.#withBackendSince;
    return this.#backendTime + (since === undefined ? 0 : this.context.storage.clock.monotonic() - since);
  }

  /** An AbortController costs more than a memory miss, so it is made only for a loader that asks. */
  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  /** Fails the flight now. Whatever the loader returns later is not stored. */
  abort(reason: UnstaleError): void {
    if (this.aborted) return;
    this.aborted = true;
    this.#reject(reason);
    (this.#controller ??= new AbortController()).abort(reason);
    if (this.startSequence === Infinity || this.load.ended) return;
    this.#leaveLoader();
    this.load.reads.refuse('aborted');
    this.#report(this.#allKeys('aborted'));
    void this.holder?.end();
  }

  async #run(reads: ReadonlyMap<string, ReadResult>, loader: BatchLoader<unknown>): Promise<Loaded> {
    const { load, context } = this;
    const { clock, monitor } = context.storage;
    let { holder } = this;
    const withoutLease = (error?: unknown) => {
      if (holder) monitor.error(error);
      void holder?.end();
      holder = undefined;
      load.reads.refuse('unavailable');
      return [...reads.keys()];
    };
    this.#withBackendSince = clock.monotonic();
    const keys = await attempt(() => holder?.take(reads) ?? withoutLease(), withoutLease);
    if (keys.length === 0 || this.aborted) {
      load.ended = true;
      await holder?.end();
      return NOTHING;
    }
    if (keys.length < reads.size) load.keys = new Set(keys);

    this.startSequence = context.nextSequence();
    const started = clock.monotonic();
    if (started - this.#withBackendSince > SLOW_LEASE_MS) this.#backendTime = started - this.#withBackendSince;
    this.#withBackendSince = undefined;
    let loaded = NOTHING;
    let failure: { error: unknown } | undefined;
    try {
      const values = await this.#enterLoader(keys, loader);
      loaded = this.#pack(keys, values);
    } catch (error) {
      failure = { error };
    }
    this.#leaveLoader();
    this.#withBackendSince = clock.monotonic();
    monitor.load(keys, this.#withBackendSince - started, failure);
    const notStored = holder && (await storeLoaded(load, holder, context, loaded));
    this.#report(failure ? this.#allKeys('failed') : (notStored ?? this.#allKeys('unavailable')));
    if (failure) throw failure.error;
    return loaded;
  }

  #enterLoader(keys: readonly string[], loader: BatchLoader<unknown>): Promise<ReadonlyMap<string, unknown>> {
    const { load } = this;
    // A query builder that the loader returns runs only once it is awaited, which must happen in the loader's context.
    const call = async () => await loader([...keys], createLoaderContext(this, this.context));
    if (load.policy.tagsOnly) return untracked(call);
    this.#isInLoader = true;
    return enterLoad({ load, tracked: load.source.directory.tracksDependencies }, call);
  }

  #leaveLoader(): void {
    this.load.ended = true;
    // It gave up on a part, as with Promise.race, so its value may show as missing what is about to appear.
    if (this.load.unansweredCalls > 0) this.load.reads.refuse('aborted');
    this.load.rememberLateTags();
    if (this.#isInLoader) leaveLoad();
    this.#isInLoader = false;
  }

  #pack(keys: readonly string[], values: ReadonlyMap<string, unknown>): Loaded {
    const pack = (value: unknown) => (value === undefined ? undefined : this.context.packer.packLoaded(value));
    return new Map(readBatchResult(keys, values).map((value, index) => [keys[index]!, pack(value)]));
  }

  #allKeys(reason: NotStoredReason): NotStored {
    return new Map(Array.from(this.load.keys, (key) => [key, reason]));
  }

  #report(notStored: NotStored): void {
    if (this.notStored) return;
    this.notStored = notStored;
    if (notStored.size > 0) this.context.storage.monitor.notStored(notStored);
  }
}
