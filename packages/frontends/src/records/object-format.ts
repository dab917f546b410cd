import type { MemoryRecord } from '@unstale/core';
import { stringSize } from '../values/heap-size.js';
import type { Payload } from '../values/payload.js';
import { snapshot, type SnapshotOptions } from '../values/snapshot.js';
import type { Keyspace } from './keyspace.js';
import type { RecordFormat, KeyRecord, Token } from './records.js';
import type { TagSet } from './tag-sets.js';

/** The key record, its entry and its payload, and the backend's own node and table row. */
const RECORD_OVERHEAD = 380;
const TOKEN_SIZE = 240;

export type ObjectKeyRecord = KeyRecord & MemoryRecord;
export type ObjectToken = Token & MemoryRecord;

/** Keeps records as objects, for the memory backend. */
export class ObjectFormat implements RecordFormat<MemoryRecord> {
  constructor(
    private readonly keyspace: Keyspace,
    private readonly options: SnapshotOptions,
  ) {}

  pack(value: unknown): Payload {
    return snapshot(value, this.options);
  }

  sizeOf(backendKey: string, payload: Payload, tagSet: TagSet): number {
    const tokens = tagSet.tokenKeys.length * TOKEN_SIZE + tagSet.text.length * 2;
    return RECORD_OVERHEAD + stringSize(backendKey) + payload.size + tagSet.size + tokens;
  }

  encodeRecord(backendKey: string, { entry, lease }: KeyRecord): ObjectKeyRecord {
    const size = RECORD_OVERHEAD + stringSize(backendKey) + (entry?.payload.size ?? 0);
    return { entry, lease, size, needs: (lease ?? entry)!.versions.tagSet, pinned: !entry };
  }

  decodeRecord(_backendKey: string, record: MemoryRecord): KeyRecord {
    return record as ObjectKeyRecord;
  }

  encodeToken({ id, expiresAt }: Token, backendKey: string): ObjectToken {
    return { id, expiresAt, size: TOKEN_SIZE, pinned: backendKey === this.keyspace.flushToken };
  }

  decodeToken(record: MemoryRecord): Token {
    return record as ObjectToken;
  }
}
