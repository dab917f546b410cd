import { isRecord } from '../fields.js';

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** Equal for settings that can share connections. Functions and class instances count by identity. */
export function fingerprint(settings: object): string {
  return JSON.stringify(settings, (_name, value: unknown) => {
    const isInstance = isRecord(value) && Object.getPrototypeOf(value) !== Object.prototype;
    if (!isInstance && typeof value !== 'function') return value;
    if (!identities.has(value)) identities.set(value, ++identityCount);
    return { identity: identities.get(value) };
  });
}
