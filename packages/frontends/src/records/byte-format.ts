import { BytePayload, encodeValue, type EncodedPayload } from '../values/encoded-payload.js';
import type { Payload } from '../values/payload.js';
import type { Entry, Lease, RecordFormat, KeyRecord, TokenVersions, Token } from './records.js';
import type { IntegrityCheck } from './integrity.js';
import type { TagSet, TagSets } from './tag-sets.js';

// Version 1. Numbers are little-endian doubles unless a width is given.
//   token:      version u8, id, expiresAt
//   key record: version u8, flags u8, [owner, id, until, versions], [freshUntil, keepUntil, versions, payload], checksum
//   versions:   length u32, the tags as JSON, an id for each token
const VERSION = 1;
const HAS_ENTRY = 1;
const HAS_LEASE = 2;
const TOKEN_SIZE = 17;
const HEADER_SIZE = 2;
const LEASE_SIZE = 24;
const ENTRY_SIZE = 16;

const versionsSize = (tagSet: TagSet) => 4 + tagSet.textBytes + tagSet.tokenKeys.length * 8;

export class ByteFormat implements RecordFormat<Buffer> {
  /** Where `#readVersions` stopped. */
  #offset = 0;

  constructor(
    private readonly tagSets: TagSets,
    private readonly integrity: IntegrityCheck,
    private readonly compression: boolean,
  ) {}

  pack(value: unknown): Payload {
    return encodeValue(value, this.compression);
  }

  sizeOf(_backendKey: string, payload: Payload, tagSet: TagSet): number {
    return HEADER_SIZE + LEASE_SIZE + ENTRY_SIZE + 2 * versionsSize(tagSet) + payload.size + this.integrity.size;
  }

  encodeRecord(backendKey: string, { entry, lease }: KeyRecord): Buffer {
    const leaseSize = lease ? LEASE_SIZE + versionsSize(lease.versions.tagSet) : 0;
    const entrySize = entry ? ENTRY_SIZE + versionsSize(entry.versions.tagSet) + entry.payload.size : 0;
    const record = Buffer.allocUnsafe(HEADER_SIZE + leaseSize + entrySize + this.integrity.size);
    record[0] = VERSION;
    record[1] = (entry ? HAS_ENTRY : 0) | (lease ? HAS_LEASE : 0);
    if (lease)
      writeVersions(record, writeNumbers(record, HEADER_SIZE, [lease.owner, lease.id, lease.until]), lease.versions);
    if (entry) {
      const versionsAt = writeNumbers(record, HEADER_SIZE + leaseSize, [entry.freshUntil, entry.keepUntil]);
      (entry.payload as EncodedPayload).writeTo(record, writeVersions(record, versionsAt, entry.versions));
    }
    this.integrity.write(backendKey, record);
    return record;
  }

  decodeRecord(backendKey: string, record: Buffer, likely?: TagSet): KeyRecord | undefined {
    const end = record.length - this.integrity.size;
    if (end < HEADER_SIZE || record[0] !== VERSION || !this.integrity.verify(backendKey, record)) return undefined;
    try {
      this.#offset = HEADER_SIZE;
      const lease = record[1]! & HAS_LEASE ? this.#readLease(record) : undefined;
      const entry = record[1]! & HAS_ENTRY ? this.#readEntry(record, end, likely) : undefined;
      return { entry, lease };
    } catch {
      return undefined;
    }
  }

  encodeToken({ id, expiresAt }: Token): Buffer {
    const record = Buffer.allocUnsafe(TOKEN_SIZE);
    record[0] = VERSION;
    writeNumbers(record, 1, [id, expiresAt]);
    return record;
  }

  // A token needs no checksum: a damaged id matches no entry, and a damaged expiry costs at most a miss.
  decodeToken(record: Buffer): Token | undefined {
    if (record.length !== TOKEN_SIZE || record[0] !== VERSION) return undefined;
    const id = record.readDoubleLE(1);
    return Number.isFinite(id) ? { id, expiresAt: record.readDoubleLE(9) || 0 } : undefined;
  }

  #readLease(record: Buffer): Lease {
    const at = this.#offset;
    const versions = this.#readVersions(record, at + LEASE_SIZE);
    const until = record.readDoubleLE(at + 16);
    return { owner: record.readDoubleLE(at), id: record.readDoubleLE(at + 8), until, versions };
  }

  #readEntry(record: Buffer, end: number, likely: TagSet | undefined): Entry {
    const at = this.#offset;
    const versions = this.#readVersions(record, at + ENTRY_SIZE, likely);
    const payload = new BytePayload(record, this.#offset, end);
    return { payload, versions, freshUntil: record.readDoubleLE(at), keepUntil: record.readDoubleLE(at + 8) };
  }

  #readVersions(record: Buffer, at: number, likely?: TagSet): TokenVersions {
    let offset = at + 4 + record.readUInt32LE(at);
    const tagSet =
      likely && matchesAt(likely, record, at + 4, offset)
        ? likely
        : this.tagSets.parse(record.toString(undefined, at + 4, offset));
    const ids: number[] = [];
    for (; ids.length < tagSet.tokenKeys.length; offset += 8) ids.push(record.readDoubleLE(offset));
    this.#offset = offset;
    return { tagSet, ids, checkedAt: -1 };
  }
}

/** Whether these bytes are the tag set's text. Always false outside ASCII, where a character is not a byte. */
function matchesAt({ text, textBytes }: TagSet, record: Buffer, start: number, end: number): boolean {
  if (textBytes !== end - start || textBytes !== text.length) return false;
  for (let index = 0; index < textBytes; index++) if (record[start + index] !== text.charCodeAt(index)) return false;
  return true;
}

function writeNumbers(record: Buffer, at: number, numbers: readonly number[]): number {
  for (const number of numbers) at = record.writeDoubleLE(number, at);
  return at;
}

function writeVersions(record: Buffer, at: number, { tagSet, ids }: TokenVersions): number {
  const length = record.write(tagSet.text, at + 4);
  record.writeUInt32LE(length, at);
  return writeNumbers(record, at + 4 + length, ids);
}
