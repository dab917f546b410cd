import type { Environment } from '../harness/row.js';

/** The lifetime of every entry, in every contender. */
export const LIFETIME_SECONDS = 3600;
export const LIFETIME_MILLISECONDS = LIFETIME_SECONDS * 1000;
/** The bound of the peers' memory stores. No row that counts on hits comes near it. */
export const MEMORY_BYTES = 64 * 1024 * 1024;

/** The smallest interface that all the compared caches can offer. Those without tags ignore them. */
export interface Store {
  readonly get: (key: string) => unknown;
  readonly set: (key: string, value: object, tags: string[]) => unknown;
  readonly getOrSet?: (key: string, load: () => object, tags: string[]) => unknown;
  readonly flushTag?: (tag: string) => unknown;
  readonly close?: () => unknown;
}

/** Each imports its library when called, so that a contender's process holds no other contender's code. */
export type OpenStore = (environment: Environment) => Promise<Store>;

/** The store's own `getOrSet`, or what its users write instead. */
export function getOrSetOf({ get, set, getOrSet }: Store): NonNullable<Store['getOrSet']> {
  if (getOrSet) return getOrSet;
  return async (key, load, tags) => {
    const found = await get(key);
    if (found !== undefined) return found;
    const value = load();
    await set(key, value, tags);
    return value;
  };
}
