import { randomBytes } from 'node:crypto';
import { chunkKey } from './keys.js';
import { Opcode, type Reply, type Request } from './wire/protocol.js';

export const MAX_VALUE_BYTES = 64 * 2 ** 20;
/** With its key and header, a chunk fits memcached's largest slab of 512 KiB. */
const CHUNK_BYTES = 500_000;

/** The flags of a record that lists chunks: "US", then the version of this format. */
const MANIFEST_FLAGS = 0x5553_0001;
const ID_BYTES = 12;
const MANIFEST_BYTES = ID_BYTES + 4;

export interface Manifest {
  readonly chunkKeys: readonly string[];
  readonly valueBytes: number;
}

/** The requests that perform `store`. A large value is written as chunks first, then as a manifest that lists them. */
export function splitStore(store: Request & { readonly value: Buffer }): Request[] {
  const { key, value, expiry } = store;
  if (value.length <= CHUNK_BYTES) return [store];
  const manifest = randomBytes(MANIFEST_BYTES);
  manifest.writeUInt32BE(value.length, ID_BYTES);
  const chunks = decodeManifest(key, manifest).chunkKeys.map((key, index) => {
    return { opcode: Opcode.add, key, value: value.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES), expiry };
  });
  return [...chunks, { ...store, value: manifest, flags: MANIFEST_FLAGS }];
}

export function isManifest({ flags, value }: Reply): boolean {
  return flags === MANIFEST_FLAGS && value.length === MANIFEST_BYTES && value.readUInt32BE(ID_BYTES) > CHUNK_BYTES;
}

export function decodeManifest(key: string, manifest: Buffer): Manifest {
  const id = manifest.toString('base64url', 0, ID_BYTES);
  const valueBytes = manifest.readUInt32BE(ID_BYTES);
  const length = Math.ceil(valueBytes / CHUNK_BYTES);
  return { valueBytes, chunkKeys: Array.from({ length }, (_, index) => chunkKey(key, id, index)) };
}
