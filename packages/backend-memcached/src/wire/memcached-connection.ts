import type { Socket } from 'node:net';
import type { Connection } from '@unstale/core';
import { encodeRequests, Opcode, type Reply, type Request } from './protocol.js';
import { ReplyReader } from './reply-reader.js';

/** How long a failed socket stays open to deliver its last deletes. */
const LINGER_MS = 60_000;
/** Unflushed bytes keep the process alive, so a socket that has some is given less time. */
const BACKLOG_LINGER_MS = 1000;

interface Exchange {
  readonly requests: readonly Request[];
  readonly firstSerial: number;
  readonly replies: (Reply | undefined)[];
  readonly resolve: (replies: (Reply | undefined)[]) => void;
  readonly reject: (error: Error) => void;
}

/** Pipelines batches over one socket. A reply that does not carry the number of a waiting request closes it. */
export class MemcachedConnection implements Connection {
  readonly socket: Socket;
  readonly serverName: string;
  readonly #waiting: Exchange[] = [];
  #serial: number;
  #failure: Error | undefined;

  constructor(socket: Socket, serverName: string, firstSerial = 0) {
    this.socket = socket;
    this.serverName = serverName;
    this.#serial = firstSerial;
    const reader = new ReplyReader((reply) => this.#receive(reply));
    socket.on('data', (data: Buffer) => {
      try {
        if (!this.closed) reader.push(data);
      } catch (error) {
        this.#fail(error as Error);
      }
    });
    socket.on('error', (error) => this.#fail(error));
    for (const event of ['end', 'close']) socket.on(event, () => this.#fail(new Error('the connection was closed')));
  }

  get closed(): boolean {
    return this.#failure !== undefined;
  }

  /** The replies in request order; a quiet request may have none. The last request must not be quiet. */
  exchange(requests: readonly Request[]): Promise<(Reply | undefined)[]> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      const firstSerial = this.#serial;
      this.socket.write(encodeRequests(requests, firstSerial));
      this.#serial = (firstSerial + requests.length) | 0;
      const replies = new Array<Reply | undefined>(requests.length).fill(undefined);
      this.#waiting.push({ requests, firstSerial, replies, resolve, reject });
    });
  }

  ping(): Promise<unknown> {
    return this.exchange([{ opcode: Opcode.noop, key: '' }]);
  }

  cork(): void {
    this.socket.cork();
  }

  uncork(): void {
    this.socket.uncork();
  }

  close(): void {
    this.#fail(new Error('the connection was given up'));
  }

  #receive(reply: Reply): void {
    const exchange = this.#waiting[0];
    const index = exchange ? (reply.serial - exchange.firstSerial) >>> 0 : 0;
    if (!exchange || index >= exchange.requests.length) throw new Error('it answered a request that was not made');
    exchange.replies[index] = reply;
    if (index < exchange.requests.length - 1) return;
    this.#waiting.shift();
    exchange.resolve(exchange.replies);
  }

  #fail(error: Error): void {
    if (this.#failure) return;
    this.#failure = error;
    const abandoned = this.#waiting.splice(0);
    for (const exchange of abandoned) exchange.reject(error);
    this.#closeSocket(abandoned.flatMap((exchange) => exchange.requests));
  }

  /**
   * Closes the socket. An unconfirmed write may still be applied, possibly after a later invalidation, so a delete for
   * its key is sent on the same socket, where it arrives right after the write. Conditional writes need none.
   */
  #closeSocket(unconfirmed: readonly Request[]): void {
    const { socket } = this;
    const deletes = unconfirmed
      .filter(({ opcode, version }) => opcode === Opcode.set && version === undefined)
      .map(({ key }) => ({ opcode: Opcode.delete, key }));
    if (deletes.length === 0 || !socket.writable) return void socket.destroy();
    socket.end(encodeRequests(deletes, this.#serial)).unref();
    const linger = socket.writableLength > 0 ? BACKLOG_LINGER_MS : LINGER_MS;
    const timer = setTimeout(() => socket.destroy(), linger).unref();
    socket.once('close', () => clearTimeout(timer));
  }
}
