import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { LOOPBACK } from './free-port.js';

type Direction = 'requests' | 'replies';

/** One direction of one connection. */
interface Pipe {
  readonly direction: Direction;
  readonly to: Socket;
  /** The data that is being held back, with `null` for the end of the stream. `undefined` while traffic flows. */
  held: (Buffer | null)[] | undefined;
}

interface Cut {
  readonly share: number;
  readonly minimumBytes: number;
  readonly done: () => void;
}

/** A TCP proxy in front of a throwaway server, which damages traffic on request. */
export class FaultProxy {
  readonly host = LOOPBACK;
  /** Connections accepted so far. */
  connections = 0;
  /** Sees each piece that clients send. */
  onRequest: ((data: Buffer) => void) | undefined;
  readonly #listener: Server;
  readonly #pipes = new Set<Pipe>();
  #holdingNew: Direction | undefined;
  #cut: Cut | undefined;

  constructor(upstream: { readonly port: number }) {
    this.#listener = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
      this.connections++;
      const server = connect({ host: LOOPBACK, port: upstream.port, allowHalfOpen: true, noDelay: true });
      this.#relay('requests', client, server);
      this.#relay('replies', server, client);
    });
    this.#listener.listen(0, LOOPBACK).unref();
  }

  static async start(upstream: { readonly port: number }): Promise<FaultProxy> {
    const proxy = new FaultProxy(upstream);
    await once(proxy.#listener, 'listening');
    return proxy;
  }

  get port(): number {
    return (this.#listener.address() as AddressInfo).port;
  }

  get address(): string {
    return `${this.host}:${this.port}`;
  }

  /** The number of connections that the server has not closed yet. */
  get openConnections(): number {
    return [...this.#pipes].filter((pipe) => pipe.direction === 'requests').length;
  }

  /** The number of bytes being held back. */
  get heldBytes(): number {
    return [...this.#pipes].flatMap((pipe) => pipe.held ?? []).reduce((sum, data) => sum + (data?.length ?? 0), 0);
  }

  /** Passes on half of the next reply of at least `minimumBytes`, and closes that connection. Resolves when it has. */
  cutNextReply(minimumBytes = 2): Promise<void> {
    return new Promise((done) => (this.#cut = { share: 0.5, minimumBytes, done }));
  }

  /** Closes a connection in place of its next reply, so the server has acted and the client cannot know. */
  loseNextReply(): Promise<void> {
    return new Promise((done) => (this.#cut = { share: 0, minimumBytes: 1, done }));
  }

  /** Keeps traffic back until `release`, even if its sender hangs up. With `openOnly`, new connections get through. */
  hold(direction: Direction, { openOnly = false } = {}): void {
    if (!openOnly) this.#holdingNew = direction;
    for (const pipe of this.#pipes) if (pipe.direction === direction) pipe.held ??= [];
  }

  /** Delivers what was held, and calls off a cut that has not happened yet. */
  release(): void {
    this.#holdingNew = this.#cut = undefined;
    for (const pipe of this.#pipes) {
      const { held = [] } = pipe;
      pipe.held = undefined;
      for (const data of held) this.#forward(pipe, data);
    }
  }

  /** Forgets the open connections as a NAT gateway would: each is reset when its client next sends something. */
  resetOnNextRequest(): void {
    for (const { direction, to } of this.#pipes) {
      if (direction === 'replies') to.removeAllListeners('data').once('data', () => to.resetAndDestroy());
    }
  }

  /** Closes every open connection, and forgets what was held on them. */
  drop(): void {
    for (const pipe of this.#pipes) pipe.to.destroy();
    this.#pipes.clear();
  }

  async stop(): Promise<void> {
    this.drop();
    await new Promise((resolve) => this.#listener.close(resolve));
  }

  #relay(direction: Direction, from: Socket, to: Socket): void {
    const pipe: Pipe = { direction, to, held: this.#holdingNew === direction ? [] : undefined };
    this.#pipes.add(pipe);
    to.once('close', () => this.#pipes.delete(pipe));
    from.unref().on('data', (data: Buffer) => {
      if (direction === 'requests') this.onRequest?.(data);
      this.#forward(pipe, data);
    });
    for (const event of ['end', 'error']) from.on(event, () => this.#forward(pipe, null));
  }

  #forward(pipe: Pipe, data: Buffer | null): void {
    const cut = this.#cut;
    if (pipe.held) pipe.held.push(data);
    else if (!pipe.to.writable) return;
    else if (data === null) pipe.to.end();
    else if (pipe.direction === 'requests' || !cut || data.length < cut.minimumBytes) pipe.to.write(data);
    else {
      this.#cut = undefined;
      pipe.to.end(data.subarray(0, Math.floor(data.length * cut.share)));
      cut.done();
    }
  }
}

export const startFaultProxy = (upstream: { readonly port: number }): Promise<FaultProxy> => FaultProxy.start(upstream);
