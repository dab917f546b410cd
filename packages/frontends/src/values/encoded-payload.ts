import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Payload } from './payload.js';
import { survivesJson } from './plain-data.js';
import { deserializeValue, serializeValue } from './structured.js';

// The first byte of a payload. These numbers are stored, so they never change.
const TEXT = 1;
const JSON_TEXT = 2;
const STRUCTURED = 3;
const COMPRESSED = 0x80;

/** Less than this rarely shrinks. */
const SMALLEST_COMPRESSED = 256;

export interface EncodedPayload extends Payload {
  /** Writes `size` bytes. */
  writeTo(record: Buffer, at: number): void;
}

export function encodeValue(value: unknown, compression: boolean): EncodedPayload {
  const payload = encode(value);
  return compression && payload.size >= SMALLEST_COMPRESSED ? compress(payload) : payload;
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
    const { bytes, start, end } = this;
    const encoding = bytes[start]!;
    try {
      if (!(encoding & COMPRESSED)) return decode(encoding, bytes, start + 1, end);
      const inflated = inflateRawSync(bytes.subarray(start + 1, end));
      return decode(encoding ^ COMPRESSED, inflated, 0, inflated.length);
    } catch {
      // A newer Node may have written a format that this one cannot read.
      return undefined;
    }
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

function encode(value: unknown): EncodedPayload {
  if (typeof value === 'string' && value.isWellFormed()) return new TextPayload(TEXT, value);
  if (survivesJson(value)) return new TextPayload(JSON_TEXT, JSON.stringify(value));
  return new BytePayload(Buffer.concat([Buffer.of(STRUCTURED), serializeValue(value)]));
}

function compress(payload: EncodedPayload): EncodedPayload {
  const bytes = bytesOf(payload);
  const compressed = Buffer.concat([Buffer.of(bytes[0]! | COMPRESSED), deflateRawSync(bytes.subarray(1))]);
  return compressed.length < bytes.length ? new BytePayload(compressed) : payload;
}

function decode(encoding: number, bytes: Buffer, start: number, end: number): unknown {
  if (encoding === JSON_TEXT) return JSON.parse(bytes.toString(undefined, start, end));
  if (encoding === TEXT) return bytes.toString(undefined, start, end);
  return encoding === STRUCTURED ? deserializeValue(bytes.subarray(start, end)) : undefined;
}
