const MAX_DEPTH = 6;

const isPlainRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** About how many bytes it takes. Infinity for anything but primitives in arrays and plain objects. */
export function sizeOf(value: unknown, depth = 0): number {
  if (typeof value === 'string') return 24 + 2 * value.length;
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return 16;
  if (depth === MAX_DEPTH || !(Array.isArray(value) || isPlainRecord(value))) return Infinity;
  let size = 48;
  for (const member of Object.values(value)) if ((size += sizeOf(member, depth + 1)) === Infinity) break;
  return size;
}

/** Copies arrays and plain objects, and leaves all else as it is. */
export function copyOf<Value>(value: Value, depth = 0): Value {
  if (typeof value !== 'object' || depth === MAX_DEPTH) return value;
  if (Array.isArray(value)) return value.map((member: unknown) => copyOf(member, depth + 1)) as Value;
  if (!isPlainRecord(value)) return value;
  const copy: Record<string, unknown> = { ...value };
  for (const name in copy) if (typeof copy[name] === 'object') copy[name] = copyOf(copy[name], depth + 1);
  return copy as Value;
}

/** Whether `value` equals `known`, which is plain data, in types and in the order of keys too. */
export function isSame(known: unknown, value: unknown): boolean {
  if (typeof known !== 'object' || known === null) return Object.is(known, value);
  if (Array.isArray(known)) {
    return Array.isArray(value) && known.length === value.length && known.every((one, at) => isSame(one, value[at]));
  }
  if (!isPlainRecord(value)) return false;
  const names = Object.keys(value);
  let at = 0;
  for (const name in known) {
    if (name !== names[at++] || !isSame((known as Record<string, unknown>)[name], value[name])) return false;
  }
  return at === names.length;
}
