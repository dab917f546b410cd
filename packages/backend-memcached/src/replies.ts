import { BackendRefusal } from '@unstale/core';
import type { MemcachedConnection } from './wire/memcached-connection.js';
import { authenticationRefused } from './wire/open-socket.js';
import { Status, type Reply, type Version } from './wire/protocol.js';

/** False when the record was missing, present or changed against the request's condition. Throws on a refusal. */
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

/** A condition on version 0 would always hold. */
export function versionOf(connection: MemcachedConnection, reply: Pick<Reply, 'version'>): Version {
  if (reply.version !== 0) return reply.version;
  throw new BackendRefusal(`memcached at ${connection.serverName} has compare-and-set off. Start it without -C.`);
}
