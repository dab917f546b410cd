// memcached's binary protocol. memjs has no batches and no compare-and-set, so requests are framed here.

export const HEADER_BYTES = 24;
export const REPLY_MAGIC = 0x81;
const REQUEST_MAGIC = 0x80;
const STORE_EXTRAS_BYTES = 8;

export const Opcode = { get: 0x00, set: 0x01, add: 0x02, delete: 0x04, quietGet: 0x09, noop: 0x0a } as const;
export const Status = { ok: 0x00, notFound: 0x01, exists: 0x02, notStored: 0x05, unauthenticated: 0x20 } as const;

/** The server's 64-bit compare-and-set number of a record. Only a value past 2^53 needs a BigInt. */
export type Version = number | bigint;

export interface Request {
  readonly opcode: number;
  /** ASCII, of at most 250 characters. */
  readonly key: string;
  readonly value?: Buffer;
  readonly flags?: number;
  readonly expiry?: number;
  /** Makes the request depend on the record being unchanged. */
  readonly version?: Version;
}

export interface Reply {
  /** The number of the request that it answers. */
  readonly serial: number;
  readonly status: number;
  readonly flags: number;
  readonly version: Version;
  /** The record, or the text of an error. */
  readonly value: Buffer;
}

/** Numbers the requests from `firstSerial`, wrapping at 32 bits. */
export function encodeRequests(requests: readonly Request[], firstSerial: number): Buffer {
  let size = 0;
  for (const request of requests) size += HEADER_BYTES + bodyBytes(request);
  const packet = Buffer.allocUnsafe(size).fill(0);
  let at = 0;
  for (let index = 0; index < requests.length; index++) {
    const request = requests[index]!;
    const { key, value, version } = request;
    packet[at] = REQUEST_MAGIC;
    packet[at + 1] = request.opcode;
    packet[at + 3] = key.length;
    packet[at + 4] = value ? STORE_EXTRAS_BYTES : 0;
    packet.writeUInt32BE(bodyBytes(request), at + 8);
    packet.writeInt32BE((firstSerial + index) | 0, at + 12);
    if (version !== undefined) packet.writeBigUInt64BE(BigInt(version), at + 16);
    at += HEADER_BYTES;
    if (value) {
      packet.writeUInt32BE(request.flags ?? 0, at);
      packet.writeUInt32BE(request.expiry ?? 0, at + 4);
      at += STORE_EXTRAS_BYTES;
    }
    for (let offset = 0; offset < key.length; offset++) packet[at++] = key.charCodeAt(offset);
    if (value) at += value.copy(packet, at);
  }
  return packet;
}

function bodyBytes({ key, value }: Request): number {
  return key.length + (value ? STORE_EXTRAS_BYTES + value.length : 0);
}

/** The whole size of the reply whose header is at `start`. */
export function replyBytes(data: Buffer, start: number): number {
  return HEADER_BYTES + data.readUInt32BE(start + 8);
}

export function decodeReply(data: Buffer, start: number, end: number): Reply {
  const extrasBytes = data[start + 4]!;
  const high = data.readUInt32BE(start + 16);
  return {
    serial: data.readInt32BE(start + 12),
    status: data.readUInt16BE(start + 6),
    flags: extrasBytes === 4 ? data.readUInt32BE(start + HEADER_BYTES) : 0,
    version: high < 2 ** 21 ? high * 2 ** 32 + data.readUInt32BE(start + 20) : data.readBigUInt64BE(start + 16),
    value: data.subarray(start + HEADER_BYTES + extrasBytes + data.readUInt16BE(start + 2), end),
  };
}
