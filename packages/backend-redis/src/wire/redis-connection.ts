import type { Socket } from 'node:net';
import type { Connection, Endpoint, ServerClock } from '@unstale/core';
import { takeOverSocket } from '../ioredis-internals.js';
import { ignoreRefusal, RedisRefusal } from './refusal.js';
import { ReplyParser, type Reply } from './reply-parser.js';
import { RequestWriter, type Argument } from './request-writer.js';
import type { ControlConnection } from './control-connection.js';

interface Waiting {
  readonly resolve: (reply: never) => void;
  readonly reject: (error: Error) => void;
}

/**
 * Sends a cache's commands. It takes over the socket of a `ControlConnection` that has logged in, and bypasses ioredis,
 * whose bookkeeping costs up to a third of a local round trip for each command.
 */
export class RedisConnection implements Connection {
  readonly socket: Socket;
  readonly endpoint: Endpoint;
  readonly serverName: string;
  readonly clock: ServerClock;
  readonly hasAbsoluteExpiry: boolean;
  /** Counts the commands sent that change data. */
  writes = 0;
  readonly #requests = new RequestWriter();
  readonly #waiting: Waiting[] = [];
  #isCorked = false;

  constructor({ socket, endpoint, serverName, clock, hasAbsoluteExpiry }: ControlConnection) {
    this.socket = socket;
    this.endpoint = endpoint;
    this.serverName = serverName;
    this.clock = clock;
    this.hasAbsoluteExpiry = hasAbsoluteExpiry;
    const parser = new ReplyParser((reply) => this.#receive(reply));
    takeOverSocket(socket, (data) => {
      try {
        parser.push(data);
      } catch (error) {
        this.#fail(error as Error);
      }
    });
    socket.on('error', (error) => this.#fail(error));
    for (const event of ['end', 'close']) socket.on(event, () => this.close());
  }

  get closed(): boolean {
    return this.socket.destroyed;
  }

  /** Rejects with a `RedisRefusal` on an error reply. */
  call<Result extends Reply>(name: string, args: readonly Argument[]): Promise<Result> {
    return new Promise((resolve, reject) => this.request(name, args, { resolve, reject }));
  }

  ping(): Promise<unknown> {
    return this.call('ping', []).catch(ignoreRefusal(/^/));
  }

  cork(): void {
    this.#isCorked = true;
  }

  uncork(): void {
    this.#isCorked = false;
    const packet = this.#requests.take();
    if (!this.closed && packet.length > 0) this.socket.write(packet);
  }

  close(): void {
    this.#fail(closedError());
  }

  /** Closes the connection because its server is no longer the master that it was. Reconnecting can find the new one. */
  leaveDemoted(): void {
    this.#fail(new Error('it is no longer the same master'));
  }

  /** Like `call`, but `waiting` is called before any later reply is read. */
  protected request(name: string, args: readonly Argument[], waiting: Waiting): void {
    if (this.closed) throw closedError();
    this.#requests.add(name, args);
    this.#waiting.push(waiting);
    if (!this.#isCorked) this.socket.write(this.#requests.take());
  }

  #receive(reply: Reply): void {
    if (this.closed) return;
    const waiting = this.#waiting.shift();
    if (waiting === undefined) throw new Error('it answered a command that was not sent');
    if (!(reply instanceof Error)) return waiting.resolve(reply as never);
    waiting.reject(new RedisRefusal(this.serverName, reply.message));
    if (/\bREADONLY\b/.test(reply.message)) this.leaveDemoted();
  }

  #fail(error: Error): void {
    this.socket.destroy();
    for (const waiting of this.#waiting.splice(0)) waiting.reject(error);
  }
}

const closedError = () => new Error('the connection was closed');
