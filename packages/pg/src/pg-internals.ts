// Every undocumented part of pg that the wrapper uses is described in this file. docs/client-libraries.md lists them.

import type { EventEmitter } from 'node:events';
import { checkClientInternals } from '@unstale/core';

export interface Field {
  name: string;
  tableID: number;
  columnID: number;
  dataTypeID: number;
  dataTypeSize: number;
  dataTypeModifier: number;
  format: string;
}

export interface Result {
  rows: Record<string, unknown>[];
  rowCount: number | null;
  fields: Field[];
  _types?: unknown;
}

export type Callback = (error: unknown, result?: Result | Result[]) => void;

/** What a client needs of a query, a cursor or a stream. It hands the server's messages to these methods. */
export interface Submittable {
  text?: unknown;
  values?: unknown;
  callback?: unknown;
  /** pg-query-stream keeps its statement here. */
  cursor?: Submittable;
  close?: (...args: unknown[]) => unknown;
  submit: (connection: unknown) => unknown;
  handleError: (error: unknown, connection?: unknown) => void;
  handleReadyForQuery: (connection?: unknown) => void;
}

/** `pg.Query`. */
export interface Query extends Submittable {
  name?: string;
  binary?: boolean;
  rows?: number;
  types?: { length?: number };
  query_timeout?: unknown;
  _result: Result;
  handleRowDescription: (message: { fields: Field[] }) => void;
  handleDataRow: (message: { fields: (string | null)[] }) => void;
  handleCommandComplete: (message: { text: string }, connection?: unknown) => void;
}

export interface Client extends EventEmitter {
  host: string;
  port: number;
  database?: string;
  binary?: boolean;
  pipeline?: boolean;
  /** True when the server has finished all that it was sent. */
  readyForQuery?: boolean;
  connection: EventEmitter & { parsedStatements: Record<string, string | undefined> };
  /** False once the connection has failed. */
  _queryable: boolean;
  _types: unknown;
  _Promise?: PromiseConstructor;
  connect(callback?: unknown): unknown;
  query(config: unknown, values?: unknown, callback?: unknown): unknown;
  end(callback?: unknown): unknown;
}

export type ClientClass = new (config?: unknown) => Client;

export interface Pool {
  Client: ClientClass;
  connect(callback?: unknown): unknown;
}

export interface Pg {
  Client: ClientClass;
  Pool: new (options?: unknown) => Pool;
  Query: (new (config: unknown, values?: unknown, callback?: unknown) => Query) & { prototype: Query };
  /** Not in pg 8.13. */
  utils?: { prepareValue: (value: unknown) => unknown };
}

export function checkInternals({ Client, Query }: Pg): void {
  const client = new Client({ host: 'localhost' });
  checkClientInternals(
    { name: 'pg', testedVersion: '8.23.1' },
    {
      'the message handlers of Query, which pg-native lacks': typeof Query?.prototype.handleDataRow === 'function',
      'connection.parsedStatements': typeof client.connection?.parsedStatements === 'object',
      "a client's type parsers at _types": typeof client._types === 'object',
    },
  );
}
