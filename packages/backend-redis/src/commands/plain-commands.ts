import type { BackendWrite } from '@unstale/core';
import type { RedisConnection } from '../wire/redis-connection.js';
import { checkCanResend, expiryFor, writeRecords } from './write-script.js';

export function readRecords(connection: RedisConnection, keys: readonly string[]): Promise<(Buffer | undefined)[]> {
  return connection.call('mget', keys);
}

export async function deleteRecords(connection: RedisConnection, keys: readonly string[]): Promise<never[]> {
  connection.writes++;
  await connection.call('del', keys);
  return [];
}

/**
 * Writes one record under the same deadline as the script, but at less cost to the server. SET stores it to expire at
 * the deadline, and a second command then gives it its real lifetime. A write that arrives late expires at once, and
 * the second command finds no key. `deleted` are deleted after the write.
 */
export function setRecord(
  connection: RedisConnection,
  write: BackendWrite,
  deadline: number,
  deleted: readonly string[] = [],
): Promise<unknown> {
  const byScript = async () => {
    await writeRecords(connection, [write], deadline);
    if (deleted.length > 0) await deleteRecords(connection, deleted);
  };
  const serverDeadline = connection.clock.toServerTime(deadline);
  if (!connection.hasAbsoluteExpiry || serverDeadline === 0) return byScript();
  const { key, value, lifetime } = write;
  const expiry = expiryFor(lifetime);
  const position = ++connection.writes;
  return Promise.all([
    connection.call('set', [key, value, 'pxat', serverDeadline]),
    expiry === 0 ? connection.call('persist', [key]) : connection.call('pexpire', [key, expiry]),
    deleted.length > 0 && connection.call('del', deleted),
  ]).then((replies) => {
    if (replies[1] === 1) return;
    checkCanResend(connection, position, deadline);
    return byScript();
  });
}
