import type { Backend } from '@unstale/core';

/** A backend that fails every call while `state.down` is set, and keeps its records meanwhile. */
export function flakyBackend() {
  const state = { down: false };
  const store = new Map<string, Buffer>();
  const records = () => {
    if (state.down) throw new Error('down');
    return store;
  };
  const backend = (): Backend => ({
    getMany: (keys) => keys.map((key) => records().get(key)),
    setMany: (writes) => writes.forEach(({ key, value }) => records().set(key, value)),
    deleteMany: (keys) => keys.forEach((key) => records().delete(key)),
    compareAndSetMany: (swaps) =>
      swaps.map(({ key, expected, value }) => {
        if (records().get(key)?.toString('hex') !== expected?.toString('hex')) return false;
        if (value) store.set(key, value);
        else store.delete(key);
        return true;
      }),
  });
  return { backend, state };
}
