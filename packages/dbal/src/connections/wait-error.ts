import { DatabaseError } from '../errors.js';
import type { Connection } from './connection.js';

/** Says why none of a pool's connections became free within `timeout` seconds. */
export function waitError(connections: readonly Connection[], timeout: number): DatabaseError {
  if (connections.length === 0) {
    const message = `The database did not accept a connection within ${timeout} s. Check that it is running and reachable.`;
    return new DatabaseError('CONNECTION_FAILED', message, undefined);
  }
  const advice = connections.every(({ server }) => server?.waiting)
    ? 'Each is waiting for the server, so the statements are slow or the server has stopped answering. Check it,'
    : 'Inside db.transaction(), use its "tx" and not "db". Otherwise keep transactions short,';
  const message = `No connection became free for ${timeout} s. ${advice} or raise the "timeout" or "poolSize" option.`;
  return new DatabaseError('LOCK_TIMEOUT', message, undefined);
}
