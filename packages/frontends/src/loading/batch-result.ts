import { types } from 'node:util';
import { describeValue, processWarnings, UnstaleError } from '@unstale/core';

const invalid = (problem: string) => new UnstaleError('INVALID_VALUE', `The loader of getOrSetMany ${problem}.`);

/** The value of each key, from what a batch loader returned. A Map that spells its keys otherwise is a mistake. */
export function readBatchResult(keys: readonly string[], result: ReadonlyMap<string, unknown>): unknown[] {
  if (typeof (result as Partial<typeof result> | undefined)?.get !== 'function') {
    throw invalid(`must return a Map from key to value, got ${describeValue(result)}`);
  }
  const values = keys.map((key) => result.get(key));
  if (values.includes(undefined) && types.isMap(result)) checkKeysOf(result, keys);
  return values;
}

function checkKeysOf(result: ReadonlyMap<unknown, unknown>, keys: readonly string[]): void {
  const missing = new Set(keys.filter((key) => !result.has(key)));
  if (missing.size === 0 || result.size === 0) return;
  const wanted = new Set<unknown>(keys);
  const others = [...result.keys()].filter((key) => !wanted.has(key));
  const hasText = others.length < result.size || others.some((key) => typeof key === 'string');
  const wrong = others.findIndex((key) => typeof key !== 'string' && (!hasText || missing.has(textOf(key))));
  if (wrong !== -1) {
    const key = others[wrong];
    const given = typeof key === 'number' ? 'a number' : describeValue(key);
    throw invalid(`returned a Map with ${given} as a key. Use the strings that the loader was given, as in String(id)`);
  }
  // A loader may return more than it was asked for, so these are only likely mistakes.
  const loosely = new Set(Array.from(missing, normalise));
  if (others.length === result.size || others.some((key) => loosely.has(normalise(textOf(key))))) {
    const message =
      'The loader of getOrSetMany returned keys that it was not asked for, and left out others, which are undefined. ' +
      'Check that the Map has the exact strings that the loader was given.';
    processWarnings.once('batch keys', message);
  }
}

const normalise = (key: string) => key.trim().toLowerCase();

function textOf(key: unknown): string {
  return typeof (key as Partial<object> | undefined)?.toString === 'function' ? String(key) : '';
}
