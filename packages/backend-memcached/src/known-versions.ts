import type { MemcachedConnection } from './wire/memcached-connection.js';
import type { Version } from './wire/protocol.js';

/**
 * The version under which a Buffer was read or written. memcached's compare-and-set takes a version, while the backend
 * contract gives the expected bytes, so remembering it saves a read.
 */
interface KnownVersion {
  readonly connection: MemcachedConnection;
  readonly key: string;
  readonly version: Version;
}

/** A constructor that returns an object makes that object `this`, so a subclass adds its private fields to it. */
class ReturnsTarget {
  constructor(target: object) {
    return target;
  }
}

/** Keeps the version in a private field on the Buffer. A WeakMap would take a quarter of a cache hit's time. */
class VersionField extends ReturnsTarget {
  #known: KnownVersion | undefined;

  static set(value: Buffer, known: KnownVersion): void {
    (#known in value ? value : new VersionField(value)).#known = known;
  }

  static get(value: Buffer): KnownVersion | undefined {
    return #known in value ? value.#known : undefined;
  }
}

export function rememberVersion(value: Buffer, connection: MemcachedConnection, key: string, version: Version): void {
  VersionField.set(value, { connection, key, version });
}

/** A version is valid only on the connection that saw it: a restarted server counts from 1 again, and so reuses them. */
export function knownVersion(value: Buffer, connection: MemcachedConnection, key: string): KnownVersion | undefined {
  const known = VersionField.get(value);
  return known?.connection === connection && known.key === key ? known : undefined;
}
