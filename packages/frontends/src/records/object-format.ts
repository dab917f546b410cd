import type { MemoryRecord } from '@unstale/core';
import type { Dependencies } from '../dependencies/dependency-list.js';
import type { ValueOptions } from '../values/encoded-payload.js';
import { stringSize } from '../values/heap-size.js';
import type { Payload } from '../values/payload.js';
import { snapshot } from '../values/snapshot.js';
import type { Keyspace } from './keyspace.js';
import type { RecordFormat, KeyRecord, Token } from './records.js';
import type { TagSet, TagSets } from './tag-sets.js';

/** The key record, its entry and its payload, and the backend's own node and table row. */
const RECORD_OVERHEAD = 404;
const TOKEN_SIZE = 240;

export type ObjectKeyRecord = KeyRecord & MemoryRecord;
export type ObjectToken = Token & MemoryRecord;

/** An entry pays for the tokens that it keeps alive in other caches. */
const sizeOf = (dependencies: Dependencies | undefined) =>
  dependencies ? dependencies.list.size + dependencies.list.count * TOKEN_SIZE : 0;

/** Keeps records as objects, for the memory backend. */
export class ObjectFormat implements RecordFormat<MemoryRecord> {
  constructor(
    private readonly keyspace: Keyspace,
    private readonly tagSets: TagSets,
    private readonly options: ValueOptions,
  ) {}

  pack(value: unknown): Payload {
    return snapshot(value, this.options);
  }

  sizeOf(backendKey: string, payload: Payload, tagSet: TagSet, dependencies?: Dependencies): number {
    const tokens = tagSet.tokenKeys.length * TOKEN_SIZE + tagSet.text.length * 2;
    return RECORD_OVERHEAD + stringSize(backendKey) + payload.size + tagSet.size + tokens + sizeOf(dependencies);
  }

  encodeRecord(backendKey: string, { entry, lease, missToken }: KeyRecord): ObjectKeyRecord {
    const size = RECORD_OVERHEAD + stringSize(backendKey) + (entry?.payload.size ?? 0) + sizeOf(entry?.dependencies);
    const needs = (lease ?? entry)?.versions.tagSet ?? this.tagSets.none;
    const borrowed = entry?.dependencies?.list.borrowedTokens();
    return { entry, lease, missToken, size, needs, borrowed, pinned: lease !== undefined && !entry };
  }

  decodeRecord(_backendKey: string, record: MemoryRecord): KeyRecord {
    return record as ObjectKeyRecord;
  }

  encodeToken({ id, expiresAt, external, timed = false }: Token, backendKey: string): ObjectToken {
    return {
      id,
      expiresAt,
      external,
      timed,
      size: TOKEN_SIZE,
      pinned: timed || backendKey === this.keyspace.flushToken,
    };
  }

  decodeToken(record: MemoryRecord): Token {
    return record as ObjectToken;
  }
}
