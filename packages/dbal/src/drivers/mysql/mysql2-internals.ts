// Every use of an undocumented part of mysql2 is in this file. docs/client-libraries.md lists them.

import type { Socket } from 'node:net';
import { checkClientInternals } from '@unstale/core';
import type mysql from 'mysql2';

const MYSQL2 = { name: 'mysql2', testedVersion: '3.27.0' };

/** Not to be kept: mysql2 may replace it when it starts TLS. */
export function socketOf(client: mysql.Connection): Socket {
  return (client as unknown as { stream: Socket }).stream;
}

export function checkHasSocket(client: mysql.Connection): void {
  checkClientInternals(MYSQL2, { 'a socket at connection.stream': typeof socketOf(client)?.unref === 'function' });
}

/** The result columns of what `prepare` gave. */
export function columnsOf(statement: object): mysql.FieldPacket[] {
  const { columns } = statement as { columns: mysql.FieldPacket[] };
  checkClientInternals(MYSQL2, { 'the columns of a prepared statement': Array.isArray(columns) });
  return columns;
}

/** The row parser that mysql2 generates disconnects on a column named like `__proto__`. Its error has no code. */
export function isRefusedColumnName(error: mysql.QueryError): boolean {
  return error.fatal && error.message.includes('private property');
}
