import type { Clock } from '@unstale/core';
import type { Connection } from './connection.js';

const CLOSE_AFTER_MS = 30_000;

/**
 * A pool's idle connections. The one used last is taken first, so the others grow old and are closed. That also frees
 * those of a database that was dropped without `close`, as on a hot reload.
 */
export class IdleConnections {
  #connections: Connection[] = [];
  #cancelTimer: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly close: (connection: Connection) => void,
  ) {}

  get size(): number {
    return this.#connections.length;
  }

  add(connection: Connection): void {
    this.#connections.push(connection);
    // Any other connection may be all that holds a database in memory.
    if (!connection.server) return;
    connection.idleSince = this.clock.now();
    this.#cancelTimer ??= this.clock.setTimer(() => this.#closeOld(), CLOSE_AFTER_MS);
  }

  take(): Connection | undefined {
    return this.#connections.pop();
  }

  takeAll(): Connection[] {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    return this.#connections.splice(0);
  }

  #closeOld(): void {
    const now = this.clock.now();
    const timeLeft = ({ idleSince }: Connection) => CLOSE_AFTER_MS - Math.abs(now - idleSince);
    const all = this.takeAll();
    this.#connections = all.filter((connection) => timeLeft(connection) > 0);
    for (const connection of all) if (timeLeft(connection) <= 0) this.close(connection);
    const [oldest] = this.#connections;
    if (oldest) this.#cancelTimer = this.clock.setTimer(() => this.#closeOld(), timeLeft(oldest));
  }
}
