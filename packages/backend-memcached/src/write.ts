import type { BackendSwap, BackendWrite } from '@unstale/core';
import { splitStore } from './chunks.js';
import { readRecords } from './read.js';
import { succeeded, versionOf } from './replies.js';
import { knownVersion, rememberVersion } from './known-versions.js';
import type { MemcachedConnection } from './wire/memcached-connection.js';
import { Opcode, type Request, type Version } from './wire/protocol.js';

/** memcached reads a larger expiry as a date. */
const LONGEST_EXPIRY = 30 * 24 * 60 * 60;
/** memcached's clock counts whole seconds, and sometimes advances by two at once. */
const CLOCK_SLACK = 2;

/**
 * Rounds up, so that nothing expires early. Past 30 days there is no expiry, as a date would rely on the server's
 * clock.
 */
export function expiryFor(lifetime: number): number {
  const seconds = Math.ceil(lifetime) + CLOCK_SLACK;
  return lifetime === 0 || seconds > LONGEST_EXPIRY ? 0 : seconds;
}

export async function setRecords(connection: MemcachedConnection, writes: readonly BackendWrite[]): Promise<never[]> {
  const requests: Request[] = [];
  for (const { key, value, lifetime } of writes) {
    requests.push(...splitStore({ opcode: Opcode.set, key, value, expiry: expiryFor(lifetime) }));
  }
  for (const reply of await connection.exchange(requests)) succeeded(connection, reply);
  return [];
}

export async function deleteRecords(connection: MemcachedConnection, keys: readonly string[]): Promise<boolean[]> {
  const replies = await connection.exchange(keys.map((key) => ({ opcode: Opcode.delete, key })));
  return replies.map((reply) => succeeded(connection, reply));
}

/**
 * Compare-and-set. It takes one round trip if the key should be absent or the version of `expected` is known, else two.
 */
export async function swapRecord(connection: MemcachedConnection, swap: BackendSwap): Promise<boolean> {
  const { key, expected, value } = swap;
  if (expected === undefined) {
    if (value !== undefined) return replace(connection, swap, undefined);
    return (await readRecords(connection, [key]))[0] === undefined;
  }
  let known = knownVersion(expected, connection, key);
  // The same bytes may have been stored again under a new version, so after a mismatch, read and compare them.
  while (!known || !(await replace(connection, swap, versionOf(connection, known)))) {
    const [current] = await readRecords(connection, [key]);
    if (!current?.equals(expected)) return false;
    known = knownVersion(current, connection, key);
  }
  return true;
}

async function replace(connection: MemcachedConnection, swap: BackendSwap, version?: Version): Promise<boolean> {
  const { key, value, lifetime } = swap;
  const opcode = version === undefined ? Opcode.add : Opcode.set;
  const replies = await connection.exchange(
    value === undefined
      ? [{ opcode: Opcode.delete, key, version }]
      : splitStore({ opcode, key, value, expiry: expiryFor(lifetime), version }),
  );
  const outcome = replies.pop();
  for (const chunk of replies) succeeded(connection, chunk);
  if (!succeeded(connection, outcome)) return false;
  if (value !== undefined) rememberVersion(value, connection, key, outcome.version);
  return true;
}
