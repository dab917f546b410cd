/** Deeper data is left to V8's serializer, so that our recursion cannot overflow the stack. */
export const MAX_PLAIN_DEPTH = 100;

/** An array with no holes and no named properties. */
export function isPlainArray(value: object): value is unknown[] {
  if (!Array.isArray(value) || Object.getPrototypeOf(value) !== Array.prototype) return false;
  const keys = Object.keys(value);
  return keys.length === value.length && (keys.length === 0 || keys.at(-1) === String(keys.length - 1));
}

export function isPlainObject(value: object): value is Record<string, unknown> {
  return Object.getPrototypeOf(value) === Object.prototype;
}

/** A Date or Buffer of no subclass. */
export function isDateOrBuffer(value: object): value is Date | Buffer {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Date.prototype || prototype === Buffer.prototype;
}

function isPlainCollection(value: object): value is Map<unknown, unknown> | Set<unknown> {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Map.prototype || prototype === Set.prototype;
}

/** JSON, which is the fastest to read, gives back exactly what `structuredClone` would. */
export const JSON_DATA = 0;
/** V8's serializer keeps all of it. */
export const PLAIN_DATA = 1;
/** It may hold an instance, or something that cannot be copied. */
export const OTHER_DATA = 2;

/** The lowest of the three kinds above that covers the whole value. */
export function kindOfData(value: unknown, seen?: Set<object>, depth = 0): number {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return JSON_DATA;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0) ? JSON_DATA : PLAIN_DATA;
  if (typeof value !== 'object') return value === undefined || typeof value === 'bigint' ? PLAIN_DATA : OTHER_DATA;
  const isObject = isPlainObject(value);
  if (!isObject && isDateOrBuffer(value)) return PLAIN_DATA;
  if (depth > MAX_PLAIN_DEPTH || 'toJSON' in value) return OTHER_DATA;
  const { size } = (seen ??= new Set());
  if (seen.add(value).size === size) return PLAIN_DATA;
  let kind = JSON_DATA;
  if (isObject) {
    for (const key in value) kind = Math.max(kind, kindOfData(value[key], seen, depth + 1));
  } else if (isPlainArray(value)) {
    for (const item of value) kind = Math.max(kind, kindOfData(item, seen, depth + 1));
  } else if (isPlainCollection(value)) {
    kind = PLAIN_DATA;
    for (const item of value.keys()) kind = Math.max(kind, kindOfData(item, seen, depth + 1));
    if (value instanceof Map)
      for (const item of value.values()) kind = Math.max(kind, kindOfData(item, seen, depth + 1));
  } else {
    return OTHER_DATA;
  }
  return kind;
}
