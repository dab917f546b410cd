import type { BackendWrite } from '@unstale/core';
import type { RedisConnection } from '../wire/redis-connection.js';
import { checkMayGoAgain, expiryFor, writeRecords } from './write-script.js';

export function readRecords(connection: RedisConnection, keys: readonly string[]): Promise<(Buffer | undefined)[]> {
  return connection.call('mget', keys);
}

export async function deleteRecords(connection: RedisConnection, keys: readonly string[]): Promise<never[]> {
  connection.writes++;
  await connection.call('del', keys);
  return [];
}

/**
 * Keeps the deadline as the script does, at a fraction of the server's time: the record is stored to expire at the
 * deadline, and then given its lifetime. One that arrives late is born expired, and the second command finds nothing.
 */
export function setRecord(connection: RedisConnection, write: BackendWrite, deadline: number): Promise<unknown> {
  const serverDeadline = connection.clock.at(deadline);
  if (!connection.hasAbsoluteExpiry || serverDeadline === 0) return writeRecords(connection, [write], deadline);
  const { key, value, lifetime } = write;
  const expiry = expiryFor(lifetime);
  const position = ++connection.writes;
  return Promise.all([
    connection.call('set', [key, value, 'pxat', serverDeadline]),
    expiry === 0 ? connection.call('persist', [key]) : connection.call('pexpire', [key, expiry]),
  ]).then((replies) => {
    if (replies[1] === 1) return;
    checkMayGoAgain(connection, position, deadline);
    return writeRecords(connection, [write], deadline);
  });
}
