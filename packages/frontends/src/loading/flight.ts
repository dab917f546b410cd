import { attempt, describeValue, UnstaleError, type BatchLoader, type LoaderContext } from '@unstale/core';
import { checkTags } from '../arguments.js';
import type { Packer } from '../packer.js';
import type { Policy } from '../policy.js';
import type { Reading } from '../storage/reader.js';
import type { Storage } from '../storage/storage.js';
import type { Payload } from '../values/payload.js';
import type { Claim } from './claim.js';

/** A quicker claim is an ordinary part of a load, and moves no deadline. */
const SLOW_CLAIM_MS = 50;

export interface FlightContext {
  readonly storage: Storage;
  readonly packer: Packer;
  /** The next number in the order of this cache's calls and loader starts. */
  readonly nextMoment: () => number;
}

/** What a flight loaded: `undefined` for a key that has no value. A key that it did not win is left out. */
export type Loaded = ReadonlyMap<string, Payload | undefined>;

/** One run of a loader, which callers in this process can share. */
export class Flight {
  readonly result: Promise<Loaded>;
  /** The moment at which the loader was called. */
  startedAt = Infinity;
  addsTags = false;
  aborted = false;
  #backendTime = 0;
  #withBackendSince: number | undefined;
  #controller: AbortController | undefined;
  #reject!: (error: unknown) => void;
  #start!: (loaded: Promise<Loaded>) => void;

  /** Without a `claim`, as in an outage, the values are returned and not stored. */
  constructor(
    private readonly context: FlightContext,
    readonly policy: Policy,
    readonly claim: Claim | undefined,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#start = (loaded) => void loaded.then(resolve, reject);
    });
  }

  start(readings: ReadonlyMap<string, Reading>, loader: BatchLoader<unknown>): void {
    this.#start(this.#run(readings, loader));
  }

  /** Milliseconds spent so far on claiming and storing, as opposed to loading. */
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
    if (this.startedAt !== Infinity) void this.claim?.end();
  }

  async #run(readings: ReadonlyMap<string, Reading>, loader: BatchLoader<unknown>): Promise<Loaded> {
    const { clock, monitor } = this.context.storage;
    let { claim } = this;
    const withoutClaim = (error?: unknown) => {
      if (claim) monitor.error(error);
      void claim?.end();
      claim = undefined;
      return [...readings.keys()];
    };
    this.#withBackendSince = clock.monotonic();
    const keys = await attempt(() => claim?.take(readings) ?? withoutClaim(), withoutClaim);
    if (keys.length === 0 || this.aborted) {
      await claim?.end();
      return new Map();
    }

    this.startedAt = this.context.nextMoment();
    const started = clock.monotonic();
    if (started - this.#withBackendSince > SLOW_CLAIM_MS) this.#backendTime = started - this.#withBackendSince;
    this.#withBackendSince = undefined;
    let loaded: Loaded;
    try {
      loaded = this.#pack(keys, await loader([...keys], this.#loaderContext()));
    } catch (error) {
      monitor.load(keys, clock.monotonic() - started, { error });
      await claim?.end();
      throw error;
    }
    this.#withBackendSince = clock.monotonic();
    monitor.load(keys, this.#withBackendSince - started);
    await claim?.end(this.#storable(loaded));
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
          this.claim?.addedTags.add(tag);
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

  /** A value that is too large is still the callers' answer. */
  #storable(loaded: Loaded): Map<string, Payload> {
    const { packer, storage } = this.context;
    const payloads = new Map<string, Payload>();
    for (const [key, payload] of loaded) {
      const refusal = payload && packer.refusal(key, payload, this.policy.tagSet);
      if (refusal) storage.monitor.error(refusal);
      else if (payload) payloads.set(key, payload);
    }
    return payloads;
  }
}
