import { types } from 'node:util';
import { describeValue, isRecord, processWarnings, UnstaleError, type SetOptions } from '@unstale/core';
import { checkOptions } from './arguments.js';
import type { Packer } from './packer.js';
import type { Policy } from './policy.js';
import type { Write } from './storage/writer.js';
import type { Payload } from './values/payload.js';

export interface GivenEntry {
  readonly key: string;
  readonly value: unknown;
  readonly options: SetOptions | undefined;
}

/** `setMany` copies this many values at once. The copies of a larger batch could exhaust the heap. */
export const MAX_PACKED_AHEAD = 250_000;

/** A write that keeps no copy of its value, and packs it anew whenever it is asked. */
export class LateWrite implements Write {
  constructor(
    readonly key: string,
    readonly policy: Policy,
    private readonly value: unknown,
    private readonly packer: Packer,
  ) {}

  get payload(): Payload {
    return this.packer.pack(this.value);
  }
}

const ENTRY_FIELDS = ['key', 'value', 'tags', 'lifetime'];
const OWN_OPTIONS = 'To give an entry its own options, write it as { key, value, tags, lifetime }.';

/** Reads the forms that `setMany` takes: pairs, `{ key, value }` objects, a Map, or an object of values. */
export function readEntries<Result>(
  entries: unknown,
  shared: SetOptions | undefined,
  convert: (entry: GivenEntry, index: number) => Result,
): Result[] {
  const list = listOf(entries);
  if (shared !== undefined) checkOptions(shared);
  return Array.from(list, (entry, index) => convert(readEntry(entry, shared), index));
}

function readEntry(entry: unknown, shared: SetOptions | undefined): GivenEntry {
  if (Array.isArray(entry)) return readPair(entry, shared);
  if (!isRecord(entry) || types.isPromise(entry)) throw invalidEntries(describeValue(entry));
  const { key, value, ...own } = entry as SetOptions & Record<string, unknown>;
  checkOptions(own);
  if (Object.keys(own).length === 0) return { key: key as string, value, options: shared };
  const tags = [...(shared?.tags ?? []), ...(own.tags ?? [])];
  return {
    key: key as string,
    value,
    options: { ...shared, ...own, tags, lifetime: own.lifetime ?? shared?.lifetime },
  };
}

function listOf(entries: unknown): Iterable<unknown> {
  if (typeof entries !== 'object' || entries === null) throw invalidEntries(describeValue(entries));
  if (Symbol.iterator in entries) return entries as Iterable<unknown>;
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
