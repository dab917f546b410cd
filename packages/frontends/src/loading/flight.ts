import { attempt, describeValue, UnstaleError, type BatchLoader, type LoaderContext } from '@unstale/core';
import { checkTags } from '../arguments.js';
import type { Packer } from '../packer.js';
import type { Policy } from '../policy.js';
import type { ReadResult } from '../storage/reader.js';
import type { Storage } from '../storage/storage.js';
import type { Payload } from '../values/payload.js';
import type { LeaseHolder } from './lease-holder.js';

/** Only a lease that takes longer than this to get extends the callers' timeouts. */
const SLOW_LEASE_MS = 50;

export interface FlightContext {
  readonly storage: Storage;
  readonly packer: Packer;
  /** A counter that orders this cache's calls and loader starts. */
  readonly nextSequence: () => number;
}

/** What a flight loaded: `undefined` for a key that has no value. A key that it got no lease on is left out. */
export type Loaded = ReadonlyMap<string, Payload | undefined>;

/** One run of a loader, which callers in this process can share. */
export class Flight {
  readonly result: Promise<Loaded>;
  /** The sequence number at which the loader was called. */
  startSequence = Infinity;
  addsTags = false;
  aborted = false;
  #backendTime = 0;
  #withBackendSince: number | undefined;
  #controller: AbortController | undefined;
  #reject!: (error: unknown) => void;
  #start!: (loaded: Promise<Loaded>) => void;

  /** Without a lease `holder`, as in an outage, the values are returned and not stored. */
  constructor(
    private readonly context: FlightContext,
    readonly policy: Policy,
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

  /** Fails the flight now. Whatever the loader returns later is not stored. */
  abort(reason: UnstaleError): void {
    if (this.aborted) return;
    this.aborted = true;
    this.#reject(reason);
    (this.#controller ??= new AbortController()).abort(reason);
    if (this.startSequence !== Infinity) void this.holder?.end();
  }

  async #run(reads: ReadonlyMap<string, ReadResult>, loader: BatchLoader<unknown>): Promise<Loaded> {
    const { clock, monitor } = this.context.storage;
    let { holder } = this;
    const withoutLease = (error?: unknown) => {
      if (holder) monitor.error(error);
      void holder?.end();
      holder = undefined;
      return [...reads.keys()];
    };
    this.#withBackendSince = clock.monotonic();
    const keys = await attempt(() => holder?.take(reads) ?? withoutLease(), withoutLease);
    if (keys.length === 0 || this.aborted) {
      await holder?.end();
      return new Map();
    }

    this.startSequence = this.context.nextSequence();
    const started = clock.monotonic();
    if (started - this.#withBackendSince > SLOW_LEASE_MS) this.#backendTime = started - this.#withBackendSince;
    this.#withBackendSince = undefined;
    let loaded: Loaded;
    try {
      loaded = this.#pack(keys, await loader([...keys], this.#loaderContext()));
    } catch (error) {
      monitor.load(keys, clock.monotonic() - started, { error });
      await holder?.end();
      throw error;
    }
    this.#withBackendSince = clock.monotonic();
    monitor.load(keys, this.#withBackendSince - started);
    await holder?.end(this.#storable(loaded));
    return loaded;
  }

  #loaderContext(): LoaderContext {
    // An AbortController costs more than a memory miss, so it is made only for a loader that asks.
    const signal = () => (this.#controller ??= new AbortController()).signal;
    let known: Set<string> | undefined;
    return {
      addTags: (...tags) => {
        for (const tag of checkTags(tags.flat())) {
          if ((known ??= new Set(this.policy.tagSet.tags)).has(tag)) continue;
          this.addsTags = true;
          this.holder?.addedTags.add(tag);
        }
      },
      get signal() {
        return signal();
      },
    };
  }

  #pack(keys: readonly string[], values: ReadonlyMap<string, unknown>): Loaded {
    if (typeof (values as Partial<typeof values> | undefined)?.get !== 'function') {
      throw new UnstaleError(
        'INVALID_VALUE',
        `The loader of getOrSetMany must return a Map from key to value, got ${describeValue(values)}.`,
      );
    }
    const pack = (value: unknown) => (value === undefined ? undefined : this.context.packer.pack(value));
    return new Map(keys.map((key) => [key, pack(values.get(key))]));
  }

  /** Leaves out values that are too large for the backend. The callers still receive those. */
  #storable(loaded: Loaded): Map<string, Payload> {
    const { packer, storage } = this.context;
    const payloads = new Map<string, Payload>();
    for (const [key, payload] of loaded) {
      const tooLarge = payload && packer.sizeError(key, payload, this.policy.tagSet);
      if (tooLarge) storage.monitor.error(tooLarge);
      else if (payload) payloads.set(key, payload);
    }
    return payloads;
  }
}
