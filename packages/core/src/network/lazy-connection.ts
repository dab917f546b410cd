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

/** Resolves once the connection is ready for requests. When `signal` aborts, it must reject and close its socket. */
export type Connect<Open extends Connection> = (signal: AbortSignal) => Promise<Open>;

/** The connection to one server, opened on first use and again whenever a call finds it closed. */
export class LazyConnection<Open extends Connection> {
  readonly #connect: Connect<Open>;
  #connection: Open | undefined;
  #opening: { readonly done: Promise<Open>; readonly controller: AbortController } | undefined;
  #users = 0;

  constructor(connect: Connect<Open>) {
    this.#connect = connect;
  }

  /** Calls that wait for the connection to open run in the order in which they were made. */
  use<T>(work: (connection: Open) => Promise<T>): Promise<T> {
    const connection = this.#connection;
    if (connection?.closed === false) return work(connection);
    return (this.#opening ??= this.#open()).done.then(work);
  }

  /** The socket keeps the process alive only between `retain` and `release`. */
  retain(): void {
    if (this.#users++ === 0) this.#keepProcessAlive(true);
  }

  release(): void {
    if (--this.#users === 0) this.#keepProcessAlive(false);
  }

  drop(): void {
    this.#opening?.controller.abort();
    this.#connection?.close();
    this.#opening = this.#connection = undefined;
  }

  /** Skips a closed socket, where each `ref` or `unref` adds a listener until Node prints a leak warning. */
  #keepProcessAlive(hold: boolean): void {
    if (this.#connection?.closed !== false) return;
    if (hold) this.#connection.socket.ref();
    else this.#connection.socket.unref();
  }

  #open() {
    const controller = new AbortController();
    const opening = { controller, done: this.#connect(controller.signal) };
    this.#connection = undefined;
    // A call is waiting, and there is no socket yet to keep the process alive.
    const keepAlive = setInterval(() => {}, 60_000);
    controller.signal.addEventListener('abort', () => clearInterval(keepAlive));
    opening.done.then(
      (connection) => {
        clearInterval(keepAlive);
        if (this.#opening !== opening) return connection.close();
        this.#opening = undefined;
        this.#connection = connection;
        this.#keepProcessAlive(this.#users > 0);
      },
      () => {
        clearInterval(keepAlive);
        if (this.#opening === opening) this.#opening = undefined;
      },
    );
    return opening;
  }
}
