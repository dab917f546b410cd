// Every use of an undocumented part of pg is in this file. docs/client-libraries.md lists them.

import type { Socket } from 'node:net';
import { checkClientInternals, isRecord } from '@unstale/core';
import type pg from 'pg';

const PG = { name: 'pg', testedVersion: '8.23.1' };

/** As the server reports it after each statement: idle, in a transaction, or in one that has failed. */
export type TransactionStatus = 'I' | 'T' | 'E';

type ProtocolConnection = pg.Connection & { parsedStatements: Record<string, string> };

/** What we need of a `pg.Client` beyond its documented API. Create it before the client connects. */
export class PgInternals {
  readonly #connection: ProtocolConnection;
  readonly #client: pg.Client & { processID?: unknown };
  #lastStatus: string | undefined;

  constructor(client: pg.Client, onStatus: (status: TransactionStatus) => void) {
    const connection = client.connection as Partial<ProtocolConnection> | undefined;
    checkClientInternals(PG, {
      'connection.on': typeof connection?.on === 'function',
      'connection.close': typeof connection?.close === 'function',
      'connection.parsedStatements': isRecord(connection?.parsedStatements),
      'a socket at connection.stream': typeof (connection?.stream as Socket | undefined)?.unref === 'function',
    });
    this.#client = client;
    this.#connection = connection as ProtocolConnection;
    this.#connection.on('readyForQuery', ({ status }: { status: TransactionStatus }) => {
      onStatus((this.#lastStatus = status));
    });
  }

  /** Not to be kept: pg replaces it when it starts TLS. */
  get socket(): Socket {
    return this.#connection.stream as Socket;
  }

  /** The session's id as the server gave it at login. If pg stops keeping it, we seem to be behind a pooler. */
  get announcedId(): unknown {
    return this.#client.processID;
  }

  /** For a client that has just connected. Without the status, a failed transaction would seem to commit. */
  checkReportsStatus(): void {
    checkClientInternals(PG, { 'the status in its "readyForQuery" event': this.#lastStatus === 'I' });
  }

  /** Sends the protocol's Close message, which needs no round trip and cannot fail a transaction as DEALLOCATE can. */
  closeStatement(name: string): void {
    delete this.#connection.parsedStatements[name];
    this.#connection.close({ type: 'S', name }, false);
  }
}
