import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { LOOPBACK } from './free-port.js';

type Direction = 'requests' | 'replies';

/** One direction of one connection. */
interface Lane {
  readonly direction: Direction;
  readonly to: Socket;
  /** While it is held: what has come in, with `null` for the end. */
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
  readonly #lanes = new Set<Lane>();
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

  /** Those that the server has not closed yet. */
  get openConnections(): number {
    return [...this.#lanes].filter((lane) => lane.direction === 'requests').length;
  }

  /** The number of bytes being held back. */
  get heldBytes(): number {
    return [...this.#lanes].flatMap((lane) => lane.held ?? []).reduce((sum, data) => sum + (data?.length ?? 0), 0);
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
    for (const lane of this.#lanes) if (lane.direction === direction) lane.held ??= [];
  }

  /** Delivers what was held, and calls off a cut that has not happened yet. */
  release(): void {
    this.#holdingNew = this.#cut = undefined;
    for (const lane of this.#lanes) {
      const { held = [] } = lane;
      lane.held = undefined;
      for (const data of held) this.#forward(lane, data);
    }
  }

  /** Closes every open connection, and forgets what was held on them. */
  drop(): void {
    for (const lane of this.#lanes) lane.to.destroy();
    this.#lanes.clear();
  }

  async stop(): Promise<void> {
    this.drop();
    await new Promise((resolve) => this.#listener.close(resolve));
  }

  #relay(direction: Direction, from: Socket, to: Socket): void {
    const lane: Lane = { direction, to, held: this.#holdingNew === direction ? [] : undefined };
    this.#lanes.add(lane);
    to.once('close', () => this.#lanes.delete(lane));
    from.unref().on('data', (data: Buffer) => {
      if (direction === 'requests') this.onRequest?.(data);
      this.#forward(lane, data);
    });
    for (const event of ['end', 'error']) from.on(event, () => this.#forward(lane, null));
  }

  #forward(lane: Lane, data: Buffer | null): void {
    const cut = this.#cut;
    if (lane.held) lane.held.push(data);
    else if (!lane.to.writable) return;
    else if (data === null) lane.to.end();
    else if (lane.direction === 'requests' || !cut || data.length < cut.minimumBytes) lane.to.write(data);
    else {
      this.#cut = undefined;
      lane.to.end(data.subarray(0, Math.floor(data.length * cut.share)));
      cut.done();
    }
  }
}

export const startFaultProxy = (upstream: { readonly port: number }): Promise<FaultProxy> => FaultProxy.start(upstream);
