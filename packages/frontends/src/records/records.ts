import { randomFillSync } from 'node:crypto';
import type { Payload } from '../values/payload.js';
import type { TagSet } from './tag-sets.js';

// Times are wall-clock milliseconds; `Infinity` is never.

/** Stands for a tag, or a whole cache, from one flush to the next. Its id is never used again. */
export interface Token {
  readonly id: number;
  readonly expiresAt: number;
}

/** The ids that a tag set's tokens had at one moment. */
export interface Stamp {
  readonly tagSet: TagSet;
  readonly ids: readonly number[];
  /** The memory backend's revision at which `isCurrent` last held. */
  checkedAt: number;
}

export interface Entry {
  readonly payload: Payload;
  readonly stamp: Stamp;
  readonly freshUntil: number;
  /** The end of the stale-while and stale-if periods. */
  readonly keepUntil: number;
}

/** A running loader's claim on a key. */
export interface Lease {
  readonly owner: number;
  readonly id: number;
  readonly until: number;
  readonly stamp: Stamp;
}

/** What a key holds. A lease sits beside an expired entry, which others may still serve. */
export interface Slot {
  readonly entry: Entry | undefined;
  readonly lease: Lease | undefined;
}

/** How slots and tokens look on a backend. Whatever cannot be decoded is `undefined`. */
export interface RecordFormat<Stored> {
  pack(value: unknown): Payload;
  encodeSlot(backendKey: string, slot: Slot): Stored;
  /** `likely` is a guess at the entry's tags, which saves reading them if it is right. */
  decodeSlot(backendKey: string, stored: Stored, likely?: TagSet): Slot | undefined;
  encodeToken(token: Token, backendKey: string): Stored;
  decodeToken(stored: Stored): Token | undefined;
  /** An upper bound on the bytes that an entry takes. */
  sizeOf(backendKey: string, payload: Payload, tagSet: TagSet): number;
}

export interface TokenLookup {
  idOf(tokenKey: string): number | undefined;
}

/** The rule that every guarantee rests on: a stamp holds only while all its tokens exist, unchanged. */
export function isCurrent({ tagSet, ids }: Stamp, tokens: TokenLookup): boolean {
  const { tokenKeys } = tagSet;
  for (let index = 0; index < tokenKeys.length; index++) {
    const id = tokens.idOf(tokenKeys[index]!);
    if (id === undefined || id !== ids[index]) return false;
  }
  return true;
}

/** A token that is missing gets an id that nothing matches. */
export function stampOf(tagSet: TagSet, tokens: TokenLookup): Stamp {
  if (tagSet.stamp && isCurrent(tagSet.stamp, tokens)) return tagSet.stamp;
  return (tagSet.stamp = { tagSet, ids: tagSet.tokenKeys.map((key) => tokens.idOf(key) ?? NaN), checkedAt: -1 });
}

/** A backend lifetime in seconds, where 0 is unlimited. */
export function lifetimeUntil(until: number, now: number): number {
  return until === Infinity ? 0 : Math.max(until - now, 1) / 1000;
}

const randomPool = new Float64Array(256);
let randomLeft = 0;

/** 64 random bits as a double, which compares and stores faster than a string. */
export function randomId(): number {
  if (randomLeft === 0) randomLeft = randomFillSync(randomPool).length;
  const id = randomPool[--randomLeft]!;
  return Number.isFinite(id) ? id : randomId();
}
