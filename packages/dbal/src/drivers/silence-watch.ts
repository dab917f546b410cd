import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { mayStillAnswer, type ProbeResult, type ServerSession } from './server-activity.js';

/** One probe can be wrong: the answer may be on its way, or the server too busy to accept a connection. */
const PROBES_TO_GIVE_UP = 2;

/**
 * Tells a dead connection from a slow statement. When nothing has arrived for `timeout` milliseconds, it asks the server
 * over another connection whether the statement is running, and destroys the socket if it is not.
 */
export class SilenceWatch {
  /** Until this is set the connection is opening, and any long silence ends it. */
  session: ServerSession | undefined;
  #sql: string | undefined;
  #watched: Socket | undefined;
  /** Changes when a wait ends or is investigated anew, which ends the investigation before. */
  #round = 0;

  constructor(
    /** A client replaces its socket when it starts TLS. */
    private readonly currentSocket: () => Socket,
    private readonly probe: () => Promise<ProbeResult>,
    private readonly timeout: number,
  ) {}

  get waiting(): boolean {
    return this.#sql !== undefined;
  }

  /** Call before sending. Only a connection that is waiting for an answer keeps the process alive. */
  start(sql: string): void {
    this.#sql = sql;
    const socket = this.currentSocket().ref();
    if (socket === this.#watched) return;
    this.#watched?.setTimeout(0);
    this.#watched = socket.setTimeout(this.timeout).on('timeout', () => void this.#investigate());
  }

  /** Call when the answer is complete, or is not being read. */
  stop(): void {
    this.#sql = undefined;
    this.#round++;
    this.currentSocket().unref();
  }

  async #investigate(): Promise<void> {
    const [sql, socket, round] = [this.#sql, this.currentSocket(), ++this.#round];
    if (sql === undefined) return;
    const { bytesRead } = socket;
    const isSilent = () => round === this.#round && socket.bytesRead === bytesRead;
    // After a pause of this process, timers fire before the answer that has arrived meanwhile is read.
    await new Promise(setImmediate);
    for (let failed = 0; this.session && isSilent();) {
      const interval = sleep(this.timeout, undefined, { ref: false });
      failed = mayStillAnswer(this.session, sql, await this.probe()) ? 0 : failed + 1;
      if (failed === PROBES_TO_GIVE_UP) break;
      await interval;
    }
    if (isSilent()) socket.destroy(new Error('The server stopped answering'));
  }
}
