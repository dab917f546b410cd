import { isDate } from 'node:util/types';
import { describeValue, messageOf } from '@unstale/core';
import type { DialectName } from '@unstale/sql';
import { TRAITS } from '../engine-traits.js';
import { invalidParameter } from '../errors.js';

/** Values for the engine's own SQL. What only its client understands, such as an array for pg, is left to it. */
export function nativeValues(dialect: DialectName, values: readonly unknown[]): unknown[] {
  const { objectParameters, bindsNumbersAsFloats } = TRAITS[dialect];
  return Array.from(values, (value, at) => {
    const isObject = typeof value === 'object' && value !== null;
    if (isDate(value) && !Number.isNaN(value.getTime())) {
      return value
        .toISOString()
        .replace('T', ' ')
        .replace(/(\.000)?Z$/, '');
    }
    if (value instanceof Uint8Array) return Buffer.from(value);
    if (
      isDate(value) ||
      (isObject && objectParameters === 'refused') ||
      /undefined|function|symbol/.test(typeof value)
    ) {
      throw invalidParameter(`Parameter ${at + 1} cannot be bound: it is ${describeValue(value)}.`);
    }
    if (isObject && objectParameters !== 'unknown') checkSerialisable(value, at, objectParameters === 'json-or-array');
    const plain = typeof value === 'boolean' ? Number(value) : value;
    return bindsNumbersAsFloats && Number.isSafeInteger(plain) ? BigInt(plain as number) : plain;
  });
}

/** Refuses an object that cannot be turned into JSON, because pg would close the connection over it. */
function checkSerialisable(value: object, at: number, sendsArrays: boolean): void {
  try {
    const members = sendsArrays && Array.isArray(value) ? (value.flat(Infinity) as unknown[]) : [value];
    for (const member of members) if (typeof member !== 'bigint') JSON.stringify(member);
  } catch (error) {
    throw invalidParameter(`Parameter ${at + 1} cannot be bound as JSON: ${messageOf(error).split('\n')[0]}.`);
  }
}
