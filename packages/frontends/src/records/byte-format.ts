import type { CacheDirectory } from '../dependencies/cache-directory.js';
import type { Dependencies } from '../dependencies/dependency-list.js';
import { BytePayload, encodeValue, type EncodedPayload, type ValueOptions } from '../values/encoded-payload.js';
import type { Payload } from '../values/payload.js';
import type { Entry, Lease, RecordFormat, KeyRecord, TokenVersions, Token } from './records.js';
import type { IntegrityCheck } from './integrity.js';
import type { TagSet, TagSets } from './tag-sets.js';

// Numbers are little-endian doubles unless a width is given. Each part in brackets has a flag.
//   token:        version u8, id, expiresAt. Version 2 is an `external` token.
//   key record:   version u8, flags u8, [miss token: id, expiresAt], [lease: owner, id, until, versions],
//                 [entry: freshUntil, keepUntil, versions, [dependencies], payload], checksum
//   versions:     length u32, the tags as JSON, an id for each token
//   dependencies: length u32, the list as JSON, an id for each token, count u32, the numbers of `newerThan`
// A key record of version 1 is the same, with only the flags for an entry and a lease.
const RECORD_VERSION = 2;
const [TOKEN_VERSION, EXTERNAL_TOKEN_VERSION, TIMED_TOKEN_VERSION] = [1, 2, 3];
const HAS_ENTRY = 1;
const HAS_LEASE = 2;
const HAS_DEPENDENCIES = 4;
const HAS_MISS_TOKEN = 8;
const LEASE_IS_WAITING = 16;
const TOKEN_SIZE = 17;
const HEADER_SIZE = 2;
const MISS_TOKEN_SIZE = 16;
const LEASE_SIZE = 24;
const ENTRY_SIZE = 16;

const versionsSize = (tagSet: TagSet) => 4 + tagSet.textBytes + tagSet.tokenKeys.length * 8;
const dependenciesSize = (dependencies: Dependencies | undefined) =>
  dependencies
    ? 8 + Buffer.byteLength(dependencies.list.text) + (dependencies.ids.length + dependencies.newerThan.length) * 8
    : 0;

export class ByteFormat implements RecordFormat<Buffer> {
  /** Where the last `#read…` method stopped. */
  #offset = 0;

  constructor(
    private readonly tagSets: TagSets,
    private readonly directory: CacheDirectory,
    private readonly integrity: IntegrityCheck,
    private readonly values: ValueOptions,
  ) {}

  pack(value: unknown): Payload {
    return encodeValue(value, this.values);
  }

  sizeOf(_backendKey: string, payload: Payload, tagSet: TagSet, dependencies?: Dependencies): number {
    const fixed = HEADER_SIZE + MISS_TOKEN_SIZE + LEASE_SIZE + ENTRY_SIZE + this.integrity.size;
    return fixed + 2 * versionsSize(tagSet) + dependenciesSize(dependencies) + payload.size;
  }

  encodeRecord(backendKey: string, { entry, lease, missToken }: KeyRecord): Buffer {
    let size = HEADER_SIZE + (missToken ? MISS_TOKEN_SIZE : 0) + this.integrity.size;
    if (lease) size += LEASE_SIZE + versionsSize(lease.versions.tagSet);
    if (entry)
      size +=
        ENTRY_SIZE + versionsSize(entry.versions.tagSet) + dependenciesSize(entry.dependencies) + entry.payload.size;
    const record = Buffer.allocUnsafe(size);
    let [flags, at] = [0, HEADER_SIZE];
    if (missToken) {
      flags |= HAS_MISS_TOKEN;
      at = writeNumbers(record, at, [missToken.id, missToken.expiresAt]);
    }
    if (lease) {
      flags |= HAS_LEASE | (lease.waiting ? LEASE_IS_WAITING : 0);
      at = writeVersions(record, writeNumbers(record, at, [lease.owner, lease.id, lease.until]), lease.versions);
    }
    if (entry) {
      flags |= HAS_ENTRY | (entry.dependencies ? HAS_DEPENDENCIES : 0);
      at = writeVersions(record, writeNumbers(record, at, [entry.freshUntil, entry.keepUntil]), entry.versions);
      if (entry.dependencies) at = writeDependencies(record, at, entry.dependencies);
      (entry.payload as EncodedPayload).writeTo(record, at);
    }
    record[0] = RECORD_VERSION;
    record[1] = flags;
    this.integrity.write(backendKey, record);
    return record;
  }

  decodeRecord(backendKey: string, record: Buffer, likely?: TagSet): KeyRecord | undefined {
    const end = record.length - this.integrity.size;
    const isKnown = record[0] === RECORD_VERSION || record[0] === 1;
    if (end < HEADER_SIZE || !isKnown || !this.integrity.verify(backendKey, record)) return undefined;
    try {
      this.#offset = HEADER_SIZE;
      const flags = record[1]!;
      const missToken = flags & HAS_MISS_TOKEN ? this.#readMissToken(record) : undefined;
      const lease = flags & HAS_LEASE ? this.#readLease(record, flags) : undefined;
      const entry = flags & HAS_ENTRY ? this.#readEntry(record, flags, end, likely) : undefined;
      return { entry, lease, missToken };
    } catch {
      return undefined;
    }
  }

  encodeToken({ id, expiresAt, external, timed }: Token): Buffer {
    const record = Buffer.allocUnsafe(TOKEN_SIZE);
    record[0] = timed ? TIMED_TOKEN_VERSION : external ? EXTERNAL_TOKEN_VERSION : TOKEN_VERSION;
    writeNumbers(record, 1, [id, expiresAt]);
    return record;
  }

  // A token needs no checksum: a damaged id matches no entry, and a damaged expiry costs at most a miss.
  decodeToken(record: Buffer): Token | undefined {
    const timed = record[0] === TIMED_TOKEN_VERSION;
    const external = timed || record[0] === EXTERNAL_TOKEN_VERSION;
    if (record.length !== TOKEN_SIZE || (record[0] !== TOKEN_VERSION && !external)) return undefined;
    const id = record.readDoubleLE(1);
    return Number.isFinite(id) ? { id, expiresAt: record.readDoubleLE(9) || 0, external, timed } : undefined;
  }

  #readMissToken(record: Buffer): Token {
    const [id, expiresAt] = this.#readNumbers(record, this.#offset, 2);
    return { id: id!, expiresAt: expiresAt!, external: false };
  }

  #readLease(record: Buffer, flags: number): Lease {
    const at = this.#offset;
    const versions = this.#readVersions(record, at + LEASE_SIZE);
    const [until, waiting] = [record.readDoubleLE(at + 16), (flags & LEASE_IS_WAITING) !== 0];
    return { owner: record.readDoubleLE(at), id: record.readDoubleLE(at + 8), until, versions, waiting };
  }

  #readEntry(record: Buffer, flags: number, end: number, likely: TagSet | undefined): Entry {
    const at = this.#offset;
    const versions = this.#readVersions(record, at + ENTRY_SIZE, likely);
    const dependencies = flags & HAS_DEPENDENCIES ? this.#readDependencies(record, this.#offset) : undefined;
    const payload = new BytePayload(this.values.codecs, record, this.#offset, end);
    return {
      payload,
      versions,
      dependencies,
      freshUntil: record.readDoubleLE(at),
      keepUntil: record.readDoubleLE(at + 8),
    };
  }

  #readDependencies(record: Buffer, at: number): Dependencies {
    const textEnd = at + 4 + record.readUInt32LE(at);
    const list = this.directory.parse(record.toString(undefined, at + 4, textEnd));
    const ids = this.#readNumbers(record, textEnd, list.count);
    const newerThan = this.#readNumbers(record, this.#offset + 4, record.readUInt32LE(this.#offset));
    return { list, ids, newerThan, checkedAt: -1 };
  }

  #readNumbers(record: Buffer, at: number, count: number): number[] {
    const numbers: number[] = [];
    for (; numbers.length < count; at += 8) numbers.push(record.readDoubleLE(at));
    this.#offset = at;
    return numbers;
  }

  #readVersions(record: Buffer, at: number, likely?: TagSet): TokenVersions {
    const offset = at + 4 + record.readUInt32LE(at);
    const tagSet =
      likely && matchesAt(likely, record, at + 4, offset)
        ? likely
        : this.tagSets.parse(record.toString(undefined, at + 4, offset));
    return { tagSet, ids: this.#readNumbers(record, offset, tagSet.tokenKeys.length), checkedAt: -1 };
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

function writeText(record: Buffer, at: number, text: string): number {
  const length = record.write(text, at + 4);
  return record.writeUInt32LE(length, at) + length;
}

function writeVersions(record: Buffer, at: number, { tagSet, ids }: TokenVersions): number {
  return writeNumbers(record, writeText(record, at, tagSet.text), ids);
}

function writeDependencies(record: Buffer, at: number, { list, ids, newerThan }: Dependencies): number {
  const idsEnd = writeNumbers(record, writeText(record, at, list.text), ids);
  return writeNumbers(record, record.writeUInt32LE(newerThan.length, idsEnd), newerThan);
}
