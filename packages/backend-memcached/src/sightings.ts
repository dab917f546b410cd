import type { MemcachedConnection } from './wire/memcached-connection.js';
import type { Version } from './wire/protocol.js';

/** memcached compares versions, not bytes. Knowing the version under which a Buffer was read or written saves a read. */
interface Sighting {
  readonly connection: MemcachedConnection;
  readonly key: string;
  readonly version: Version;
}

/** Makes a subclass put its fields on the given object. */
class Annex {
  constructor(target: object) {
    return target;
  }
}

/** A private field on the Buffer. It is as invisible as a WeakMap, which would take a quarter of a hit's time. */
class Sighted extends Annex {
  #sighting: Sighting | undefined;

  static set(value: Buffer, sighting: Sighting): void {
    (#sighting in value ? value : new Sighted(value)).#sighting = sighting;
  }

  static get(value: Buffer): Sighting | undefined {
    return #sighting in value ? value.#sighting : undefined;
  }
}

export function recordSighting(value: Buffer, connection: MemcachedConnection, key: string, version: Version): void {
  Sighted.set(value, { connection, key, version });
}

/** Only from the same connection: a restarted server counts from 1 again, and gives old versions to new records. */
export function lastSighting(value: Buffer, connection: MemcachedConnection, key: string): Sighting | undefined {
  const sighting = Sighted.get(value);
  return sighting?.connection === connection && sighting.key === key ? sighting : undefined;
}
