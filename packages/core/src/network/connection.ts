import type { Socket } from 'node:net';

/** One socket, never reopened: once it is closed, every request on it has been rejected and none can follow. */
export interface Connection {
  /** Absent if the connection itself keeps the process alive while it waits for an answer. */
  readonly socket?: Socket;
  readonly closed: boolean;
  /** While this is set, no call is sent before `prepare` has resolved. */
  readonly needsPreparing?: boolean;
  prepare?(signal: AbortSignal): Promise<void>;
  /** Resolves on any answer from the server. */
  ping(): Promise<unknown>;
  /** Gathers requests until `uncork` sends them as one packet. */
  cork(): void;
  uncork(): void;
  close(): void;
}

/** Resolves once the connection is ready for requests. When `signal` aborts, it must reject and close its socket. */
export type Connect<Open extends Connection> = (signal: AbortSignal) => Promise<Open>;
