import { randomFillSync } from 'node:crypto';
import type { Dependencies } from '../dependencies/dependency-list.js';
import type { Payload } from '../values/payload.js';
import type { TagSet } from './tag-sets.js';

// Times are wall-clock milliseconds; `Infinity` is never.

/** The current version of a tag or a whole cache. A flush deletes it, and its random id is never used again. */
export interface Token {
  readonly id: number;
  readonly expiresAt: number;
  /** Set on a tag's token that entries of other caches may depend on. The garbage collector then leaves it alone. */
  readonly external: boolean;
  /** Set on the token of a timed tag, which counts as absent from `expiresAt` on. Other tokens may outlast that time. */
  readonly timed?: boolean | undefined;
}

/** The ids that a tag set's tokens had when they were read. */
export interface TokenVersions {
  readonly tagSet: TagSet;
  readonly ids: readonly number[];
  /** The memory backend's revision at which `isCurrent` last held. */
  checkedAt: number;
}

export interface Entry {
  readonly payload: Payload;
  readonly versions: TokenVersions;
  /** What its loader read. */
  readonly dependencies: Dependencies | undefined;
  readonly freshUntil: number;
  /** The end of the stale-while and stale-if periods. */
  readonly keepUntil: number;
}

/** Says that a loader is running for a key, so that others wait for it. */
export interface Lease {
  readonly owner: number;
  readonly id: number;
  readonly until: number;
  readonly versions: TokenVersions;
  /** Whether the loader is itself waiting for another process. */
  readonly waiting: boolean;
}

/** What a key holds. A lease sits beside an expired entry, which others may still serve. */
export interface KeyRecord {
  readonly entry: Entry | undefined;
  readonly lease: Lease | undefined;
  /** The token of the values that found this key missing. Storing a value here removes it. */
  readonly missToken: Token | undefined;
}

/** How key records and tokens look on a backend. Whatever cannot be decoded is `undefined`. */
export interface RecordFormat<Stored> {
  pack(value: unknown): Payload;
  encodeRecord(backendKey: string, keyRecord: KeyRecord): Stored;
  /** `likely` is a guess at the entry's tags, which saves reading them if it is right. */
  decodeRecord(backendKey: string, stored: Stored, likely?: TagSet): KeyRecord | undefined;
  encodeToken(token: Token, backendKey: string): Stored;
  decodeToken(stored: Stored): Token | undefined;
  /** An upper bound on the bytes that an entry takes. */
  sizeOf(backendKey: string, payload: Payload, tagSet: TagSet, dependencies?: Dependencies): number;
}

export interface TokenLookup {
  idOf(tokenKey: string): number | undefined;
}

/** The rule that every guarantee rests on: a record is valid only while all its tokens exist, unchanged. */
export function isCurrent({ tagSet, ids }: TokenVersions, tokens: TokenLookup): boolean {
  const { tokenKeys } = tagSet;
  for (let index = 0; index < tokenKeys.length; index++) {
    const id = tokens.idOf(tokenKeys[index]!);
    if (id === undefined || id !== ids[index]) return false;
  }
  return true;
}

/** A token that is missing gets an id that nothing matches. */
export function versionsOf(tagSet: TagSet, tokens: TokenLookup): TokenVersions {
  if (tagSet.versions && isCurrent(tagSet.versions, tokens)) return tagSet.versions;
  return (tagSet.versions = { tagSet, ids: tagSet.tokenKeys.map((key) => tokens.idOf(key) ?? NaN), checkedAt: -1 });
}

/** When a token that is needed `until` then expires. With a margin, the next entries need not extend it again. */
export function expiryOf(until: number, now: number): number {
  return until + Math.max(until - now, 0) / 10 + 250;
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

/** The token of a missing key. Extending a `known` one keeps its id, so the values that depend on it stay valid. */
export function missTokenUntil(until: number, now: number, known: Token | undefined): Token {
  return { id: known?.id ?? randomId(), expiresAt: expiryOf(until, now), external: false };
}
