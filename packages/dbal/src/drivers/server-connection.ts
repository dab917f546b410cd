import { UnstaleError } from '@unstale/core';
import type { Driver, DriverConnection } from './driver.js';

/** The built-in driver for PostgreSQL or MySQL. */
export interface ServerDriver extends Driver {
  /** A host and its port, or the path of a socket. */
  readonly server: { readonly address: string; readonly port?: number };
}

/** What the built-in connections to PostgreSQL and MySQL tell the pool, beyond what any driver's do. */
export interface ServerConnection extends DriverConnection {
  /** A statement was sent, and its answer has not come. */
  readonly waiting: boolean;
  /** The server refused a write as read-only. After a failover, a new connection would reach its successor. */
  readonly refusedWrite: boolean;
  /** Rejects if the connection is dead. */
  ping(): Promise<unknown>;
}

export function isServerConnection(connection: DriverConnection): connection is ServerConnection {
  return 'refusedWrite' in connection;
}

const OLDEST_VERSIONS = { PostgreSQL: [14, 0], MariaDB: [10, 6], MySQL: [8, 0] } as const;

/** Older servers lack functions that translated statements use, and would fail on some of them only. */
export function checkServerVersion(product: keyof typeof OLDEST_VERSIONS, version: string): void {
  const [major = 0, minor = 0] = version.match(/\d+/g)?.map(Number) ?? [];
  const [oldestMajor, oldestMinor] = OLDEST_VERSIONS[product];
  if (major > oldestMajor || (major === oldestMajor && minor >= oldestMinor)) return;
  throw new UnstaleError(
    'SERVER_UNSUPPORTED',
    `The server is ${product} ${major}.${minor}. Upgrade it: Unstale needs ${oldestMajor}.${oldestMinor} or later.`,
  );
}
