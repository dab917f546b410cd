import { decodeManifest, isManifest } from './chunks.js';
import { succeeded } from './replies.js';
import { rememberVersion } from './known-versions.js';
import type { MemcachedConnection } from './wire/memcached-connection.js';
import { Opcode, type Reply } from './wire/protocol.js';

type Values = (Buffer | undefined)[];

/** One round trip, and a second if a value is in chunks. */
export function readRecords(connection: MemcachedConnection, keys: readonly string[]): Promise<Values> {
  return fetch(connection, keys).then((replies) => {
    let hasChunks = false;
    const values = replies.map((reply, index) => {
      if (!succeeded(connection, reply)) return undefined;
      if (!isManifest(reply)) {
        rememberVersion(reply.value, connection, keys[index]!, reply.version);
        return reply.value;
      }
      hasChunks = true;
      return joinChunks(connection, keys[index]!, reply);
    });
    return hasChunks ? Promise.all(values.map(async (value) => value)) : (values as Values);
  });
}

/** Quiet gets answer only on a hit; the last is an ordinary one, whose answer ends the batch. */
function fetch(connection: MemcachedConnection, keys: readonly string[]): Promise<(Reply | undefined)[]> {
  const last = keys.length - 1;
  return connection.exchange(keys.map((key, index) => ({ opcode: index < last ? Opcode.quietGet : Opcode.get, key })));
}

async function joinChunks(connection: MemcachedConnection, key: string, manifest: Reply): Promise<Buffer | undefined> {
  const { chunkKeys, valueBytes } = decodeManifest(key, manifest.value);
  const chunks = (await fetch(connection, chunkKeys)).filter((reply) => succeeded(connection, reply));
  const value = chunks.length === chunkKeys.length ? Buffer.concat(chunks.map((chunk) => chunk.value)) : undefined;
  if (value?.length === valueBytes) {
    rememberVersion(value, connection, key, manifest.version);
    return value;
  }
  // A chunk was evicted. Delete the manifest too, or the key would read as missing while `add` fails on it.
  const leftovers = chunkKeys.map((key) => ({ opcode: Opcode.delete, key }));
  await connection.exchange([{ opcode: Opcode.delete, key, version: manifest.version }, ...leftovers]);
  return undefined;
}
