import { createHmac, timingSafeEqual } from 'node:crypto';
import { crc32 } from 'node:zlib';

/** A checksum or signature in the last bytes of a record. It covers the key too, so another key's record never passes. */
export interface IntegrityCheck {
  readonly size: number;
  write(backendKey: string, record: Buffer): void;
  verify(backendKey: string, record: Buffer): boolean;
}

/** The CRC-32 of any bytes followed by their own CRC-32, which saves slicing the record to check it. */
const CRC_RESIDUE = 0x2144df1c;

export const checksum: IntegrityCheck = {
  size: 4,
  write(backendKey, record) {
    const end = record.length - 4;
    record.writeUInt32LE(crc32(record.subarray(0, end), crc32(backendKey)), end);
  },
  verify: (backendKey, record) => crc32(record, crc32(backendKey)) === CRC_RESIDUE,
};

export function signature(secret: string): IntegrityCheck {
  const size = 32;
  const sign = (backendKey: string, record: Buffer) =>
    createHmac('sha256', secret)
      .update(`${backendKey.length}:${backendKey}`)
      .update(record.subarray(0, -size))
      .digest();
  return {
    size,
    write: (backendKey, record) => void sign(backendKey, record).copy(record, record.length - size),
    verify: (backendKey, record) => timingSafeEqual(sign(backendKey, record), record.subarray(-size)),
  };
}
