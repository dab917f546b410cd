export const KEY_COUNT = 1000;
export const TAG_COUNT = 100;

/** A cached value that records its origin, so that any process can check whether it is stale. */
export interface Value {
  readonly key: number;
  /** When its loader or its `set` began. */
  readonly createdAt: number;
  /** For a `set`: the id of the mark that holds the time at which that call ended. */
  readonly setEndMarkId?: number;
  readonly body: string;
}

export const keyName = (key: number): string => `key:${key}`;
export const tagName = (tag: number): string => `tag:${tag}`;

/** A key's two tags. Some loads pass only the first to `getOrSet`, and add the second while they run. */
export function tagsOf(key: number): [number, number] {
  const half = TAG_COUNT / 2;
  return [key % half, half + (Math.floor(key / 7) % half)];
}

/** Mostly small. A few span many packets, and one is past memcached's 1 MB. */
function sizeOf(key: number): number {
  if (key === KEY_COUNT / 2) return 1_200_000;
  return key % 100 === 99 ? 70_000 : 50 + ((key * 37) % 1500);
}

const bodyOf = (key: number, createdAt: number) => ''.padEnd(sizeOf(key), `${key}@${createdAt};`);

export function makeValue(key: number, createdAt: number, setEndMarkId?: number): Value {
  return { key, createdAt, ...(setEndMarkId !== undefined && { setEndMarkId }), body: bodyOf(key, createdAt) };
}

export function isIntact(value: unknown, key: number): value is Value {
  const { key: owner, createdAt = 0, body } = (value ?? {}) as Partial<Value>;
  return owner === key && body === bodyOf(key, createdAt);
}
