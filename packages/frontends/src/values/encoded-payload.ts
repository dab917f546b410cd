import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Codecs } from './codecs.js';
import { inspectValue } from './inspect-value.js';
import type { Payload } from './payload.js';
import { JSON_DATA, kindOfData, OTHER_DATA } from './plain-data.js';
import { deserializeValue, serializeValue } from './structured.js';
import { deserializeWithCodecs, serializeWithCodecs } from './with-codecs.js';

// The first byte of a payload. These numbers are stored, so they never change.
const TEXT = 1;
const JSON_TEXT = 2;
const STRUCTURED = 3;
const WITH_CODECS = 4;
const COMPRESSED = 0x80;

/** Less than this rarely shrinks. */
const SMALLEST_COMPRESSED = 256;

export interface EncodedPayload extends Payload {
  /** Writes `size` bytes. */
  writeTo(record: Buffer, at: number): void;
}

export interface ValueOptions {
  readonly codecs: Codecs;
  readonly compression: boolean;
  /** With `false`, readers get the value itself, and it is encoded only to be checked and measured. */
  readonly copy: boolean;
}

export function encodeValue(value: unknown, options: ValueOptions): EncodedPayload {
  const payload = encode(value, options);
  return options.compression && payload.size >= SMALLEST_COMPRESSED ? compress(payload, options.codecs) : payload;
}

/** Bytes that no one else holds, and that keep no shared pool alive. */
export function bytesOf(payload: EncodedPayload): Buffer {
  const bytes = Buffer.allocUnsafeSlow(payload.size);
  payload.writeTo(bytes, 0);
  return bytes;
}

/** `bytes[start..end]`, which may lie inside a whole record. */
export class BytePayload implements EncodedPayload {
  constructor(
    private readonly codecs: Codecs,
    private readonly bytes: Buffer,
    private readonly start = 0,
    private readonly end = bytes.length,
  ) {}

  get size(): number {
    return this.end - this.start;
  }

  writeTo(record: Buffer, at: number): void {
    this.bytes.copy(record, at, this.start, this.end);
  }

  read(): unknown {
    const { codecs, bytes, start, end } = this;
    const encoding = bytes[start]!;
    try {
      if (!(encoding & COMPRESSED)) return decode(encoding, bytes, start + 1, end, codecs);
      const inflated = inflateRawSync(bytes.subarray(start + 1, end));
      return decode(encoding ^ COMPRESSED, inflated, 0, inflated.length, codecs);
    } catch {
      // A newer Node may have written a format that this one cannot read.
      return undefined;
    }
  }

  /** The same value, uncompressed and in bytes of its own. */
  detached(): BytePayload {
    const { codecs, bytes, start, end } = this;
    const encoding = bytes[start]!;
    if (!(encoding & COMPRESSED)) return new BytePayload(codecs, bytesOf(this));
    const inflated = inflateRawSync(bytes.subarray(start + 1, end));
    return new BytePayload(codecs, bytesOf(new BodyPayload(encoding ^ COMPRESSED, inflated, codecs)));
  }
}

/** Keeps the first byte apart from the rest until it is written into its record, which saves a copy. */
class BodyPayload implements EncodedPayload {
  readonly size: number;

  constructor(
    private readonly encoding: number,
    private readonly body: Buffer,
    private readonly codecs: Codecs,
  ) {
    this.size = 1 + body.length;
  }

  writeTo(record: Buffer, at: number): void {
    record[at] = this.encoding;
    record.set(this.body, at + 1);
  }

  read(): unknown {
    return new BytePayload(this.codecs, bytesOf(this)).read();
  }
}

/** Stays text until it is written into its record, which saves a copy. */
class TextPayload implements EncodedPayload {
  readonly size: number;

  constructor(
    private readonly encoding: typeof TEXT | typeof JSON_TEXT,
    private readonly text: string,
  ) {
    this.size = 1 + Buffer.byteLength(text);
  }

  writeTo(record: Buffer, at: number): void {
    record[at] = this.encoding;
    record.write(this.text, at + 1);
  }

  read(): unknown {
    return this.encoding === TEXT ? this.text : JSON.parse(this.text);
  }
}

function encode(value: unknown, { codecs, copy }: ValueOptions): EncodedPayload {
  if (typeof value === 'string' && value.isWellFormed()) return new TextPayload(TEXT, value);
  const kind = kindOfData(value);
  if (kind === JSON_DATA) return new TextPayload(JSON_TEXT, JSON.stringify(value));
  const encoded = kind === OTHER_DATA ? inspectValue(value, codecs, !copy) : undefined;
  if (encoded?.size) return new BodyPayload(WITH_CODECS, serializeWithCodecs(value, encoded, codecs), codecs);
  return new BodyPayload(STRUCTURED, serializeValue(value), codecs);
}

function compress(payload: EncodedPayload, codecs: Codecs): EncodedPayload {
  const bytes = bytesOf(payload);
  const compressed = new BodyPayload(bytes[0]! | COMPRESSED, deflateRawSync(bytes.subarray(1)), codecs);
  return compressed.size < bytes.length ? compressed : payload;
}

function decode(encoding: number, bytes: Buffer, start: number, end: number, codecs: Codecs): unknown {
  if (encoding === JSON_TEXT) return JSON.parse(bytes.toString(undefined, start, end));
  if (encoding === TEXT) return bytes.toString(undefined, start, end);
  if (encoding === STRUCTURED) return deserializeValue(bytes.subarray(start, end));
  return encoding === WITH_CODECS ? deserializeWithCodecs(bytes.subarray(start, end), codecs) : undefined;
}
