import type { Socket } from 'node:net';
import { performance } from 'node:perf_hooks';
import { describeEndpoint, ServerClock, type Endpoint } from '@unstale/core';
import type { Redis } from 'ioredis';
import { checkReadsDataEvents } from '../ioredis-internals.js';
import type { Login, Server } from '../settings/settings.js';
import { createClient, openSocket } from './ioredis-client.js';
import { ignoreRefusal, RedisRefusal } from './refusal.js';

export type OpenControlConnection = (signal: AbortSignal) => Promise<ControlConnection>;

/**
 * One socket, driven by ioredis. It logs in, and serves pub/sub and Sentinel queries. For cache commands, a
 * `RedisConnection` takes its socket over. It does not keep the process alive.
 */
export class ControlConnection {
  readonly socket: Socket;
  readonly endpoint: Endpoint;
  readonly serverName: string;
  readonly clock = new ServerClock();
  /** Whether SET takes PXAT. */
  hasAbsoluteExpiry = false;
  readonly #client: Redis;
  #failure: Error | undefined;

  private constructor(server: Server) {
    this.endpoint = server.endpoint;
    this.serverName = describeEndpoint(server.endpoint);
    this.socket = openSocket(server).unref();
    this.socket.on('error', (error) => (this.#failure ??= error));
    this.#client = createClient(this.socket).on('error', () => this.close());
  }

  static async open(server: Server, signal: AbortSignal): Promise<ControlConnection> {
    signal.throwIfAborted();
    const control = new ControlConnection(server);
    signal.addEventListener('abort', () => control.close());
    try {
      await control.#client.connect().catch(control.#explain);
      checkReadsDataEvents(control.socket);
      await control.#logIn(server.login);
      return control;
    } catch (error) {
      control.close();
      throw error;
    }
  }

  /** Strings in the reply are Buffers. Rejects with a `RedisRefusal` on an error reply. */
  call<Reply>(name: string, args: readonly (string | number)[]): Promise<Reply> {
    return (this.#client.callBuffer(name, ...args) as Promise<Reply>).catch(this.#explain);
  }

  onMessage(listener: (channel: string, message: string) => void): void {
    this.#client.on('message', listener);
  }

  close(): void {
    this.socket.destroy();
  }

  async #logIn({ username, password, database }: Login): Promise<void> {
    if (username ?? password) await this.#authenticate(username, password ?? '');
    await Promise.all([database && this.call('select', [database]), this.#readClock(), this.#readFeatures()]);
  }

  async #authenticate(username: string | undefined, password: string): Promise<void> {
    await this.#client
      .callBuffer('auth', ...(username === undefined ? [password] : [username, password]))
      .catch((error: Error) => {
        // A password that the server does not ask for is no reason to fail.
        if (/no password is set|without any password/.test(error.message)) return;
        if (password !== '') error.message = error.message.replaceAll(password, '***');
        this.#explain(error);
      });
  }

  /** Sentinels have no TIME, and an access list may forbid it. */
  async #readClock(): Promise<void> {
    const sentAt = performance.now();
    const time = await this.call<Buffer[]>('time', []).catch(ignoreRefusal(/^(NOPERM|ERR)/));
    if (time) this.clock.observe(Number(time[0]) * 1000 + Number(time[1]) / 1000, sentAt, performance.now());
  }

  /** PXAT came in Redis 6.2, together with GETEX. */
  async #readFeatures(): Promise<void> {
    const known = await this.call<unknown[]>('command', ['info', 'getex']).catch(ignoreRefusal(/^(NOPERM|ERR)/));
    this.hasAbsoluteExpiry = Boolean(known?.[0]);
  }

  readonly #explain = (error: Error): never => {
    if (error.name !== 'ReplyError') throw this.#failure ?? new Error('the connection was closed');
    throw new RedisRefusal(this.serverName, error.message);
  };
}
