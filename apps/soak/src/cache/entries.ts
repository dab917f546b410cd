export const KEY_COUNT = 1000;
export const TAG_COUNT = 100;

/** Says where it came from, so that any process can judge it. */
export interface Value {
  readonly key: number;
  /** When its loader or its `set` began. */
  readonly bornAt: number;
  /** For a `set`: the ledger's subject that says when that call ended. */
  readonly receipt?: number;
  readonly body: string;
}

export const keyName = (key: number): string => `key:${key}`;
export const tagName = (tag: number): string => `tag:${tag}`;

/** A loader is told the first, and adds the second while it runs. */
export function tagsOf(key: number): [number, number] {
  const half = TAG_COUNT / 2;
  return [key % half, half + (Math.floor(key / 7) % half)];
}

/** Mostly small. A few span many packets, and one is past memcached's 1 MB. */
function sizeOf(key: number): number {
  if (key === KEY_COUNT / 2) return 1_200_000;
  return key % 100 === 99 ? 70_000 : 50 + ((key * 37) % 1500);
}

const bodyOf = (key: number, bornAt: number) => ''.padEnd(sizeOf(key), `${key}@${bornAt};`);

export function makeValue(key: number, bornAt: number, receipt?: number): Value {
  return { key, bornAt, ...(receipt !== undefined && { receipt }), body: bodyOf(key, bornAt) };
}

export function isIntact(value: unknown, key: number): value is Value {
  const { key: owner, bornAt = 0, body } = (value ?? {}) as Partial<Value>;
  return owner === key && body === bodyOf(key, bornAt);
}
