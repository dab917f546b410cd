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

/** Whether JSON, which is the fastest to read, gives back exactly what `structuredClone` would. */
export function survivesJson(value: unknown, seen = new Set<object>(), depth = 0): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object' || depth > MAX_PLAIN_DEPTH || seen.has(value) || 'toJSON' in value) return false;
  seen.add(value);
  if (isPlainObject(value)) {
    for (const key in value) if (!survivesJson(value[key], seen, depth + 1)) return false;
    return true;
  }
  return isPlainArray(value) && value.every((item) => survivesJson(item, seen, depth + 1));
}
