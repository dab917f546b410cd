import { BackendRefusal } from '@unstale/core';
import type { MemcachedConnection } from './wire/memcached-connection.js';
import { authenticationRefused } from './wire/memjs-internals.js';
import { Status, type Reply, type Version } from './wire/protocol.js';

/**
 * False when the request's condition failed: the record was missing, already there, or changed. Throws on a refusal.
 */
export function succeeded(connection: MemcachedConnection, reply: Reply | undefined): reply is Reply {
  switch (reply?.status) {
    case Status.ok:
      return true;
    case undefined:
    case Status.notFound:
    case Status.exists:
    case Status.notStored:
      return false;
    case Status.unauthenticated:
      throw authenticationRefused(connection.serverName);
    default:
      throw new BackendRefusal(
        `memcached at ${connection.serverName} refused a request: ${reply!.value.toString('latin1', 0, 100)}. ` +
          'Check that it may evict (no -M), has enough memory (-m) and takes items of 512 KiB (-I).',
      );
  }
}

/** A server with compare-and-set off reports version 0, which in a request would mean "no condition". */
export function versionOf(connection: MemcachedConnection, reply: Pick<Reply, 'version'>): Version {
  if (reply.version !== 0) return reply.version;
  throw new BackendRefusal(`memcached at ${connection.serverName} has compare-and-set off. Start it without -C.`);
}
