import type { Socket } from 'node:net';
import { performance } from 'node:perf_hooks';
import { describeEndpoint, type Connection } from '@unstale/core';
import type { Redis } from 'ioredis';
import type { Login, Server } from '../settings/settings.js';
import { createClient, loadIoredis, openSocket } from './driver.js';
import { RedisRefusal } from './refusal.js';
import { ServerClock } from './server-clock.js';

export type Argument = string | number | Buffer;

/** One socket to one Redis. It does not keep the process alive unless its user refs the socket. */
export class RedisConnection implements Connection {
  readonly socket: Socket;
  readonly serverName: string;
  readonly clock = new ServerClock();
  /** Counts the commands sent that change data. */
  writes = 0;
  readonly #client: Redis;
  #failure: Error | undefined;

  private constructor(server: Server) {
    this.serverName = describeEndpoint(server.endpoint);
    this.socket = openSocket(server).unref();
    this.socket.on('error', (error) => (this.#failure ??= error));
    this.#client = createClient(this.socket).on('error', () => this.close());
  }

  static async open(server: Server, signal: AbortSignal): Promise<RedisConnection> {
    signal.throwIfAborted();
    const connection = new RedisConnection(server);
    signal.addEventListener('abort', () => connection.close());
    try {
      await connection.#client.connect().catch(connection.#explain);
      await connection.#logIn(server.login);
      return connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  get closed(): boolean {
    return !this.socket.writable;
  }

  /** Strings in the reply are Buffers. Rejects with a `RedisRefusal` on an error reply. */
  call<Reply>(name: string, args: readonly Argument[]): Promise<Reply> {
    const command = new (loadIoredis().Command)(name, args as Argument[]);
    return (this.#client.sendCommand(command) as Promise<Reply>).catch(this.#explain);
  }

  onMessage(listener: (channel: string, message: string) => void): void {
    this.#client.on('message', listener);
  }

  close(): void {
    this.socket.destroy();
  }

  async #logIn({ username, password, database }: Login): Promise<void> {
    const credentials = username === undefined ? [password ?? ''] : [username, password ?? ''];
    // A password that the server does not ask for is no reason to fail.
    if (username ?? password)
      await this.call('auth', credentials).catch(tolerate(/no password is set|without any pas/));
    await Promise.all([database && this.call('select', [database]), this.#readClock()]);
  }

  /** Sentinels have no TIME, and an access list may forbid it. */
  async #readClock(): Promise<void> {
    const sentAt = performance.now();
    const time = await this.call<Buffer[]>('time', []).catch(tolerate(/^(NOPERM|ERR)/));
    if (time) this.clock.observe(Number(time[0]) * 1000 + Number(time[1]) / 1000, sentAt, performance.now());
  }

  readonly #explain = (error: Error): never => {
    if (error.name !== 'ReplyError') throw this.#failure ?? new Error('the connection was closed');
    // The master has been demoted. What it holds goes out of date, and a new connection may find its successor.
    if (/\bREADONLY\b/.test(error.message)) this.close();
    throw new RedisRefusal(this.serverName, error.message);
  };
}

/** For `catch`: lets the matching error replies pass. */
export function tolerate(pattern: RegExp): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof RedisRefusal && pattern.test(error.reply))) throw error;
  };
}
