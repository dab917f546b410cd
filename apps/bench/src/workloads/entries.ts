import { isDeepStrictEqual } from 'node:util';
import { hasId, makeEntries, type Entry, type ValueSize } from '../data/values.js';
import type { StoreWorkload } from '../rows/backends.js';
import { getOrSetOf, type Store } from '../stores/store.js';

const WHOLE_VALUES_CHECKED = 10;

export async function fill(store: Store, entries: readonly Entry[]): Promise<void> {
  for (const { key, value, tags } of entries) await store.set(key, value, tags);
}

/** The timed check looks only at a value's id. This one compares the whole of it. */
export async function expectStored(store: Store, entries: readonly Omit<Entry, 'tags'>[]): Promise<void> {
  for (const { key, value } of entries) {
    if (!isDeepStrictEqual(await store.get(key), value)) throw new Error(`${key} does not hold what was stored.`);
  }
}

/** Reads the keys in turn, over and over. */
export const hits =
  (size: ValueSize, callers = 1, count?: number): StoreWorkload =>
  async (open, environment) => {
    const store = await open(environment);
    const entries = makeEntries(size, count);
    await fill(store, entries);
    await expectStored(store, entries);
    const keys = entries.map(({ key }) => key);
    const { get } = store;
    return {
      callers,
      operation: (number) => get(keys[number % keys.length]!),
      isRight: (value, number) => hasId(value, number % keys.length),
      verify: () => expectStored(store, entries.slice(0, WHOLE_VALUES_CHECKED)),
    };
  };

/** Each round has a new client, which reads each key once and so can remember nothing about it. */
export const firstReads: StoreWorkload = async (open, environment) => {
  const [spare, ...entries] = makeEntries('1 KB', 501) as [Entry, ...Entry[]];
  let store = await open(environment);
  await fill(store, [spare, ...entries]);
  return {
    operations: entries.length,
    async prepare() {
      await store.close?.();
      store = await open(environment);
      // Connecting is not what this row is about.
      await expectStored(store, [spare]);
    },
    operation: (number) => store.get(entries[number % entries.length]!.key),
    isRight: (value, number) => hasId(value, entries[number % entries.length]!.value.id),
    verify: () => expectStored(store, entries.slice(0, WHOLE_VALUES_CHECKED)),
  };
};

/** Overwrites the keys in turn, each time with another value: SQLite skips a write that changes nothing. */
export const writes: StoreWorkload = async (open, environment) => {
  const store = await open(environment);
  const entries = makeEntries('1 KB');
  const keys = entries.slice(1).map(({ key }) => key);
  const keyOf = (number: number): string => keys[number % keys.length]!;
  const valueOf = (number: number) => entries[number % entries.length]!.value;
  let written = 0;
  return {
    operation: (number) => store.set(keyOf(number), valueOf(number), entries[number % keys.length]!.tags),
    isRight: () => true,
    verify: (operations) => expectStored(store, lastOf((written += operations), keyOf, valueOf)),
  };
};

/** Asks for a new key each time, with a loader that costs nothing. */
export const misses: StoreWorkload = async (open, environment) => {
  const store = await open(environment);
  const getOrSet = getOrSetOf(store);
  const entries = makeEntries('1 KB');
  const keyOf = (number: number): string => `new:${number}`;
  const valueOf = (number: number) => entries[number % entries.length]!.value;
  let loads = 0;
  const load = () => valueOf(loads++);
  return {
    operation: (number) => getOrSet(keyOf(number), load, entries[number % entries.length]!.tags),
    isRight: (value, number) => loads === number + 1 && hasId(value, number % entries.length),
    // Only the newest, as a full cache is free to drop the others.
    verify: () => expectStored(store, lastOf(loads, keyOf, valueOf).slice(0, 1)),
  };
};

function lastOf(count: number, keyOf: (number: number) => string, valueOf: (number: number) => Entry['value']) {
  return Array.from({ length: Math.min(count, WHOLE_VALUES_CHECKED) }, (_, back) => ({
    key: keyOf(count - 1 - back),
    value: valueOf(count - 1 - back),
  }));
}
