import type mysql from 'mysql2';
import type { DriverResult } from '../driver.js';
import { toInteger } from '../settings.js';

const FLOAT = 4;
const DOUBLE = 5;
const ANY_DECIMALS = 31;
const BIGINT = 8;
const BINARY_CHARSET = 63;

/** By the protocol's type number. A second name is for the binary form. */
const TYPE_NAMES: Readonly<Record<number, readonly [string, string?]>> = {
  1: ['tinyint'],
  2: ['smallint'],
  3: ['int'],
  4: ['float'],
  5: ['double'],
  7: ['timestamp'],
  8: ['bigint'],
  9: ['mediumint'],
  10: ['date'],
  11: ['time'],
  12: ['datetime'],
  13: ['year'],
  16: ['bit'],
  245: ['json'],
  246: ['decimal'],
  249: ['text', 'blob'],
  250: ['text', 'blob'],
  251: ['text', 'blob'],
  252: ['text', 'blob'],
  253: ['varchar', 'varbinary'],
  254: ['char', 'binary'],
};

export type Binder = (value: unknown) => unknown;

/**
 * mysql2 sends a number as a double and a BigInt as text, either of which changes what arithmetic on it gives.
 * `undefined` before mysql2 3.24, which cannot send an integer at all, and is given every statement as text.
 */
export function integerBinder(client: typeof mysql): Binder | undefined {
  const typed = (client as { TypedParameter?: { LONGLONG: Binder & { unsigned: Binder } } }).TypedParameter?.LONGLONG;
  if (!typed) return undefined;
  return (value) => {
    if (typeof value !== 'bigint') return Number.isSafeInteger(value) ? typed(value) : value;
    if (BigInt.asIntN(64, value) === value) return typed(value);
    return BigInt.asUintN(64, value) === value ? typed.unsigned(value) : value;
  };
}

/** Options for a mysql2 without an `integerBinder`, whose own parsers lose digits of large integers and of doubles. */
export const OLD_CLIENT_OPTIONS: mysql.ConnectionOptions = {
  bigNumberStrings: true,
  typeCast(field, next) {
    if (field.type !== 'DOUBLE' && field.type !== 'FLOAT') return next();
    const text = field.string('ascii');
    return text === null ? null : Number(text);
  },
};

export function toResultSet(rows: unknown[][], fields: readonly mysql.FieldPacket[]): DriverResult {
  const columns = fields.map(({ name, columnType = 0, characterSet, decimals }, at) => {
    if (columnType === BIGINT) {
      for (const row of rows) if (typeof row[at] === 'string') row[at] = toInteger(row[at]);
    } else if (columnType === FLOAT || (columnType === DOUBLE && decimals < ANY_DECIMALS)) {
      // The server rounds floats in text results, but a prepared statement gets the raw bits. Round them the same way.
      const print = (value: number) => (decimals < ANY_DECIMALS ? value.toFixed(decimals) : value.toPrecision(6));
      for (const row of rows) if (typeof row[at] === 'number') row[at] = Number(print(row[at]));
    }
    const names = TYPE_NAMES[columnType];
    return { name, type: (characterSet === BINARY_CHARSET ? names?.[1] : undefined) ?? names?.[0] };
  });
  return { columns, rows };
}
