import { describeValue, messageOf } from '@unstale/core';
import type { DialectName } from '@unstale/sql';
import { invalidParameter } from '../errors.js';

/** Values for the engine's own SQL. What only its client understands, such as an array for pg, is left to it. */
export function nativeValues(dialect: DialectName, values: readonly unknown[]): unknown[] {
  return Array.from(values, (value, at) => {
    const isObject = typeof value === 'object' && value !== null;
    if (value instanceof Date && !Number.isNaN(value.getTime())) {
      return value
        .toISOString()
        .replace('T', ' ')
        .replace(/(\.000)?Z$/, '');
    }
    if (value instanceof Uint8Array) return Buffer.from(value);
    if (value instanceof Date || (isObject && dialect === 'sqlite') || /undefined|function|symbol/.test(typeof value)) {
      throw invalidParameter(`Parameter ${at + 1} cannot be bound: it is ${describeValue(value)}.`);
    }
    if (isObject && (dialect === 'postgres' || dialect === 'mysql')) checkSerialisable(dialect, value, at);
    const plain = typeof value === 'boolean' ? Number(value) : value;
    // better-sqlite3 binds every number as a REAL.
    return dialect === 'sqlite' && Number.isSafeInteger(plain) ? BigInt(plain as number) : plain;
  });
}

/** The clients send an object as JSON, and pg an array member by member. It hangs up on one that it cannot. */
function checkSerialisable(dialect: DialectName, value: object, at: number): void {
  try {
    const members = dialect === 'postgres' && Array.isArray(value) ? (value.flat(Infinity) as unknown[]) : [value];
    for (const member of members) if (typeof member !== 'bigint') JSON.stringify(member);
  } catch (error) {
    throw invalidParameter(`Parameter ${at + 1} cannot be bound as JSON: ${messageOf(error).split('\n')[0]}.`);
  }
}
