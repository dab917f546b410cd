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

/** A value as bytes: `bytes[start..end]`, which may lie inside a whole record. */
export class EncodedPayload implements Payload {
  constructor(
    readonly bytes: Buffer,
    readonly start = 0,
    readonly end = bytes.length,
  ) {}

  static of(value: unknown, compression: boolean): EncodedPayload {
    const bytes = encode(value);
    return new EncodedPayload(compression && bytes.length >= SMALLEST_COMPRESSED ? compress(bytes) : bytes);
  }

  get size(): number {
    return this.end - this.start;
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

function encode(value: unknown): Buffer {
  if (typeof value === 'string' && value.isWellFormed()) return Buffer.from(String.fromCharCode(TEXT) + value);
  if (survivesJson(value)) return Buffer.from(String.fromCharCode(JSON_TEXT) + JSON.stringify(value));
  return Buffer.concat([Buffer.of(STRUCTURED), serializeValue(value)]);
}

function compress(bytes: Buffer): Buffer {
  const deflated = deflateRawSync(bytes.subarray(1));
  return deflated.length < bytes.length - 1 ? Buffer.concat([Buffer.of(bytes[0]! | COMPRESSED), deflated]) : bytes;
}

function decode(encoding: number, bytes: Buffer, start: number, end: number): unknown {
  if (encoding === JSON_TEXT) return JSON.parse(bytes.toString(undefined, start, end));
  if (encoding === TEXT) return bytes.toString(undefined, start, end);
  return encoding === STRUCTURED ? deserializeValue(bytes.subarray(start, end)) : undefined;
}
