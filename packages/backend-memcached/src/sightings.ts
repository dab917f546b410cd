import type { MemcachedConnection } from './wire/memcached-connection.js';
import type { Version } from './wire/protocol.js';

interface Sighting {
  readonly connection: MemcachedConnection;
  readonly key: string;
  readonly version: Version;
}

// memcached compares versions, not bytes. Knowing the version under which a Buffer was read or written saves a read.
const sightings = new WeakMap<Buffer, Sighting>();

export function recordSighting(value: Buffer, connection: MemcachedConnection, key: string, version: Version): void {
  sightings.set(value, { connection, key, version });
}

/** Only from the same connection: a restarted server counts from 1 again, and gives old versions to new records. */
export function lastSighting(value: Buffer, connection: MemcachedConnection, key: string): Sighting | undefined {
  const sighting = sightings.get(value);
  return sighting?.connection === connection && sighting.key === key ? sighting : undefined;
}
