import { types } from 'node:util';
import { describeValue, isRecord, processWarnings, UnstaleError, type SetOptions } from '@unstale/core';
import { checkOptions } from './arguments.js';

export interface GivenEntry {
  readonly key: string;
  readonly value: unknown;
  readonly options: SetOptions | undefined;
}

const ENTRY_FIELDS = ['key', 'value', 'tags', 'lifetime'];
const OWN_OPTIONS = 'To give an entry its own options, write it as { key, value, tags, lifetime }.';

/** Reads the forms that `setMany` takes: pairs, `{ key, value }` objects, a Map, or an object of values. */
export function readEntries(entries: unknown, shared: SetOptions | undefined): GivenEntry[] {
  const list = listOf(entries);
  if (shared !== undefined) checkOptions(shared);
  return list.map((entry) => {
    if (Array.isArray(entry)) return readPair(entry, shared);
    if (!isRecord(entry) || types.isPromise(entry)) throw invalidEntries(describeValue(entry));
    const { key, value, ...own } = entry as SetOptions & Record<string, unknown>;
    checkOptions(own);
    const tags = [...(shared?.tags ?? []), ...(own.tags ?? [])];
    return {
      key: key as string,
      value,
      options: { ...shared, ...own, tags, lifetime: own.lifetime ?? shared?.lifetime },
    };
  });
}

function listOf(entries: unknown): unknown[] {
  if (typeof entries !== 'object' || entries === null) throw invalidEntries(describeValue(entries));
  if (Symbol.iterator in entries) return [...(entries as Iterable<unknown>)];
  if (Symbol.asyncIterator in entries) throw invalidEntries('an async iterable. Collect it into an array first');
  if (typeof Reflect.get(entries, 'then') === 'function') throw invalidEntries('a promise. Await it first');
  const names = Object.keys(entries);
  if (names.includes('key') && names.includes('value') && names.every((name) => ENTRY_FIELDS.includes(name))) {
    const message = 'setMany() was given one { key, value } object, and stores each of its fields. Put it in an array.';
    processWarnings.once('setMany entry', message);
  }
  return Object.entries(entries);
}

function readPair([key, value, third]: unknown[], options: SetOptions | undefined): GivenEntry {
  if (third != null) {
    const message = `setMany() takes [key, value] pairs, and was given a third item. ${OWN_OPTIONS}`;
    // Anything else may be a row with more columns than are needed.
    const areOptions = isRecord(third) && ['tags', 'lifetime', 'ttl'].some((name) => name in third);
    if (areOptions) throw new UnstaleError('INVALID_ARGUMENT', message);
    processWarnings.once('setMany triple', message);
  }
  return { key: key as string, value, options };
}

function invalidEntries(given: string): UnstaleError {
  return new UnstaleError(
    'INVALID_ARGUMENT',
    `setMany takes [key, value] pairs, { key, value } objects, a Map or an object of values, got ${given}.`,
  );
}
