// Every undocumented part of mysql2 that the wrapper uses is described in this file. docs/client-libraries.md lists them.

import type { EventEmitter } from 'node:events';
import { checkClientInternals } from '@unstale/core';

export type OnResult = (error: unknown, rows?: unknown, fields?: unknown) => void;

/** One message of the server's. Its payload lies in `buffer`, from `offset` to `end`. */
export interface Packet {
  readonly buffer: Buffer;
  readonly offset: number;
  readonly end: number;
}

export type PacketClass = new (sequenceId: number, buffer: Buffer, start: number, end: number) => Packet;

/** A query, an execution of a prepared statement, or any other exchange with the server. */
export interface Command extends EventEmitter {
  onResult?: OnResult;
  /** Starts it if there is no packet. Returns whether it has finished. */
  execute: (packet: Packet | undefined, connection: Connection) => boolean;
  /** Of a query: its text, with the values filled in. */
  sql?: string;
  values?: unknown;
  /** Of an execution. */
  statement?: { query: string };
  parameters?: unknown;
  /** Of both: the rows or the header of each result. */
  _rows?: (unknown[] | { affectedRows: number; insertId: number | string })[];
  _queryOptions?: { attributes?: unknown };
  _executeOptions?: { attributes?: unknown };
  /** Of a query that was formatted for both ways of escaping. */
  _formatSqlMode?: unknown;
}

export interface Connection extends EventEmitter {
  readonly config: {
    host?: string;
    port?: number;
    socketPath?: string;
    database?: string;
    timezone?: string;
    charsetNumber: number;
    clientFlags: number;
  };
  readonly stream: EventEmitter;
  readonly threadId: number;
  /** Every command passes through it. A closed connection replaces it. */
  addCommand: (command: Command) => Command;
  connect: (callback?: unknown) => unknown;
  _closing?: boolean;
  /** How values are escaped at present. Older versions know one way only. */
  _sqlMode?: () => unknown;
  readonly constructor: { createQuery(options: object, callback: OnResult, _: undefined, config: object): Command };
}

export interface Pool extends EventEmitter {
  getConnection: (callback: unknown) => unknown;
}

export interface Cluster {
  _nodes: Record<string, { pool: Pool }>;
}

export function checkInternals(connection: Connection): void {
  checkClientInternals(
    { name: 'mysql2', testedVersion: '3.27.0' },
    {
      'addCommand on a connection': typeof connection.addCommand === 'function',
      'Connection.createQuery': typeof connection.constructor.createQuery === 'function',
      'a socket at connection.stream': typeof connection.stream?.once === 'function',
    },
  );
}

/** Tells commands apart by their members, since a bundler may rename their classes. */
export function kindOf(command: Command): 'query' | 'execute' | 'prepare' | 'new-session' | 'other' {
  if ('_queryOptions' in command) return 'query';
  if ('_executeOptions' in command) return 'execute';
  if ('parameterDefinitions' in command) return 'prepare';
  return 'currentConfig' in command || 'resetConnectionResponse' in command ? 'new-session' : 'other';
}
