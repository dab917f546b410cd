import type { Socket } from 'node:net';

/** One socket, never reopened: once it is closed, every request on it has been rejected and none can follow. */
export interface Connection {
  readonly socket: Socket;
  readonly closed: boolean;
  /** Gathers requests until `uncork` sends them as one packet. */
  cork(): void;
  uncork(): void;
  close(): void;
}

/** Resolves once the connection is fit for use. It must reject, and leave nothing open, when `signal` aborts. */
export type Connect<Open extends Connection> = (signal: AbortSignal) => Promise<Open>;

/** Holds the connection to a server, and opens a new one when a call finds it closed. */
export class ConnectionSlot<Open extends Connection> {
  readonly #connect: Connect<Open>;
  #connection: Open | undefined;
  #opening: { readonly done: Promise<Open>; readonly controller: AbortController } | undefined;
  #users = 0;

  constructor(connect: Connect<Open>) {
    this.#connect = connect;
  }

  /** Calls that wait for the same connection go on in the order in which they came. */
  use<T>(work: (connection: Open) => Promise<T>): Promise<T> {
    const connection = this.#connection;
    if (connection?.closed === false) return work(connection);
    return (this.#opening ??= this.#open()).done.then(work);
  }

  /** The socket keeps the process alive only between `retain` and `release`. */
  retain(): void {
    if (this.#users++ === 0) this.#holdProcess(true);
  }

  release(): void {
    if (--this.#users === 0) this.#holdProcess(false);
  }

  drop(): void {
    this.#opening?.controller.abort();
    this.#connection?.close();
    this.#opening = this.#connection = undefined;
  }

  /** A closed socket would save each request up as a listener, and in the end print a leak warning. */
  #holdProcess(hold: boolean): void {
    if (this.#connection?.closed !== false) return;
    if (hold) this.#connection.socket.ref();
    else this.#connection.socket.unref();
  }

  #open() {
    const controller = new AbortController();
    const opening = { controller, done: this.#connect(controller.signal) };
    this.#connection = undefined;
    // There is no socket to hold the process yet, and a call is waiting.
    const keepAlive = setInterval(() => {}, 60_000);
    controller.signal.addEventListener('abort', () => clearInterval(keepAlive));
    opening.done.then(
      (connection) => {
        clearInterval(keepAlive);
        if (this.#opening !== opening) return connection.close();
        this.#opening = undefined;
        this.#connection = connection;
        this.#holdProcess(this.#users > 0);
      },
      () => {
        clearInterval(keepAlive);
        if (this.#opening === opening) this.#opening = undefined;
      },
    );
    return opening;
  }
}
