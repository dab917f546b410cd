import { type Clock, UnstaleError } from '@unstale/core';
import { closedError } from '../errors.js';
import type { Connection } from './connection.js';
import { IdleConnections } from './idle-connections.js';
import { waitError } from './wait-error.js';

const MAX_WAITING = 100_000;

interface Waiter {
  readonly resolve: (connection: Connection) => void;
  readonly reject: (error: unknown) => void;
}

export interface PoolOptions {
  readonly connect: () => Promise<Connection>;
  readonly size: number;
  /** Seconds. */
  readonly timeout: number;
  readonly clock: Clock;
}

/**
 * Gives each connection to one caller at a time, in order of arrival. An idle one is handed over synchronously. Waiting
 * callers fail once no connection has been handed over for the whole timeout.
 */
export class Pool {
  readonly #options: PoolOptions;
  readonly #all = new Set<Connection>();
  readonly #waiting = new Set<Waiter>();
  /** Kept, as a new iterator would step over every waiter that has left. */
  readonly #queue = this.#waiting.values();
  readonly #idle: IdleConnections;
  /** Connections to be closed when they come back. */
  #outdated = new Set<Connection>();
  #connecting = 0;
  #lastHandoverAt = 0;
  #cancelTimeout: (() => void) | undefined;
  #onIdle: (() => void) | undefined;
  #closed = false;

  constructor(options: PoolOptions) {
    this.#options = options;
    this.#idle = new IdleConnections(options.clock, (connection) => void this.#drop(connection));
  }

  takeIdle(): Connection | undefined {
    let connection;
    while ((connection = this.#idle.take())?.broken) void this.#drop(connection);
    return connection;
  }

  /** If the caller has to wait, `onWait` receives a function that cancels the wait with an error. */
  async acquire(onWait?: (fail: (error: unknown) => void) => void): Promise<Connection> {
    if (this.#closed) throw closedError();
    const idle = this.takeIdle();
    if (idle) return idle;
    if (this.#waiting.size >= MAX_WAITING) {
      throw new UnstaleError(
        'QUEUE_FULL',
        `${MAX_WAITING} statements are waiting for a connection. Send fewer at once.`,
      );
    }
    return new Promise((resolve, reject) => {
      const waiter = { resolve, reject };
      this.#waiting.add(waiter);
      onWait?.((error) => this.#dequeue(waiter).reject(error));
      if (!this.#cancelTimeout) this.#startTimeout((this.#lastHandoverAt = this.#options.clock.monotonic()));
      this.#grow();
    });
  }

  release(connection: Connection): void {
    if (this.#closed || this.#outdated.has(connection)) return this.retire(connection);
    if (connection.broken || connection.server?.refusedWrite) {
      // A restart or a failover has probably happened, and concerns every other connection too.
      this.#outdated = new Set(this.#all);
      for (const idle of this.#idle.takeAll()) void this.#drop(idle);
      return this.retire(connection);
    }
    if (this.#waiting.size > 0) {
      connection.idleSince = Infinity;
      this.#lastHandoverAt = this.#options.clock.monotonic();
      this.#dequeue(this.#queue.next().value!).resolve(connection);
    } else {
      this.#idle.add(connection);
    }
    if (this.#onIdle && this.#idle.size === this.#all.size) this.#onIdle();
  }

  /** In place of `release`, for a connection that works but must serve nobody else. */
  retire(connection: Connection): void {
    void this.#drop(connection);
    this.#grow();
    if (this.#idle.size === this.#all.size) this.#onIdle?.();
  }

  /** Resolves when no connection is lent out. */
  async whenIdle(): Promise<void> {
    if (this.#idle.size < this.#all.size) await new Promise<void>((resolve) => (this.#onIdle = resolve));
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#idle.takeAll();
    this.#failAll(closedError());
    await Promise.all([...this.#all].map((connection) => this.#drop(connection)));
  }

  #grow(): void {
    while (this.#connecting < this.#waiting.size && this.#all.size + this.#connecting < this.#options.size) {
      this.#connecting++;
      this.#options.connect().then(
        (connection) => {
          this.#connecting--;
          this.#all.add(connection);
          this.release(connection);
        },
        (error) => {
          // While other connections live or are on their way, the queue still moves, as on a server at its limit.
          if (--this.#connecting === 0 && this.#all.size === 0) this.#failAll(error);
        },
      );
    }
  }

  #startTimeout(since: number): void {
    const { clock, timeout } = this.#options;
    const check = () => {
      if (this.#lastHandoverAt > since) return this.#startTimeout(this.#lastHandoverAt);
      this.#failAll(waitError([...this.#all], timeout));
    };
    this.#cancelTimeout = clock.setTimer(check, since + timeout * 1000 - clock.monotonic(), { keepAlive: true });
  }

  #dequeue(waiter: Waiter): Waiter {
    if (this.#waiting.delete(waiter) && this.#waiting.size === 0) {
      this.#cancelTimeout?.();
      this.#cancelTimeout = undefined;
    }
    return waiter;
  }

  #failAll(error: unknown): void {
    for (const waiter of this.#waiting) this.#dequeue(waiter).reject(error);
  }

  async #drop(connection: Connection): Promise<void> {
    if (!this.#all.delete(connection)) return;
    this.#outdated.delete(connection);
    connection.discard();
    await connection.call((raw) => raw.close()).catch(() => {});
  }
}
