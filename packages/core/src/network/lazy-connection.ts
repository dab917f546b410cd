import type { Connection } from './connection.js';
import { pingOrReplace, pollSockets, type ConnectOptions } from './idle-checks.js';
import { IDLE_CLOSE_MS, IdleTimer } from './idle-timer.js';

/** After this long without a call, the connection may have died unnoticed. */
const CHECK_AFTER_MS = 2;
/** A ping costs a write a round trip. After a shorter pause than this, only a close that has arrived is looked for. */
const PING_BEFORE_WRITE_MS = 100;

type Work<Open, T> = (connection: Open) => Promise<T>;

/** What calls wait for, in the order in which they were made. */
interface Wait<Open> {
  readonly done: Promise<Open>;
  readonly controller: AbortController;
  /** The connection that is being pinged, for as long as repeatable calls may use it ahead of the answer. */
  pinged: Open | undefined;
}

/**
 * The connection to one server. It is opened on first use, replaced when a call finds it dead, and closed when it has
 * been idle for long.
 */
export class LazyConnection<Open extends Connection> {
  readonly #options: ConnectOptions<Open>;
  readonly #idle: IdleTimer;
  #connection: Open | undefined;
  #wait: Wait<Open> | undefined;
  #users = 0;

  constructor(options: ConnectOptions<Open>) {
    this.#options = options;
    this.#idle = new IdleTimer(options.clock, () => this.#users === 0 && this.drop());
  }

  /**
   * Runs `work` on a connection that is believed to be alive. Call `release` when its result is no longer awaited: until
   * then, the socket keeps the process alive.
   *
   * @param isRepeatable Whether `work` may be sent twice. It then travels with the ping, which saves a round trip.
   */
  use<T>(work: Work<Open, T>, isRepeatable: boolean): Promise<T> {
    const idleFor = this.#users === 0 ? this.#idle.elapsed : 0;
    if (idleFor >= IDLE_CLOSE_MS) this.drop();
    if (this.#users++ === 0) this.#keepProcessAlive(true);
    if (this.#wait) return afterWait(this.#wait, work, isRepeatable);
    const connection = this.#connection;
    if (connection?.closed !== false) return this.#startWait(this.#options.connect).done.then(work);
    if (idleFor < CHECK_AFTER_MS && !connection.needsPreparing) return work(connection);
    if (idleFor < (isRepeatable ? CHECK_AFTER_MS : PING_BEFORE_WRITE_MS)) {
      const check = (signal: AbortSignal) =>
        pollSockets().then(() => (connection.closed && !signal.aborted ? this.#options.connect(signal) : connection));
      return this.#startWait(check).done.then(work);
    }
    connection.cork();
    try {
      const wait = this.#startWait((signal) => pingOrReplace(connection, this.#options, signal));
      wait.pinged = connection;
      return afterWait(wait, work, isRepeatable);
    } finally {
      connection.uncork();
    }
  }

  release(): void {
    if (--this.#users > 0) return;
    this.#keepProcessAlive(false);
    this.#idle.touch();
  }

  drop(): void {
    this.#idle.stop();
    this.#wait?.controller.abort();
    this.#connection?.close();
    this.#wait = this.#connection = undefined;
  }

  /** Skips a closed socket, where each `ref` or `unref` adds a listener until Node prints a leak warning. */
  #keepProcessAlive(hold: boolean): void {
    if (this.#connection?.closed !== false) return;
    if (hold) this.#connection.socket?.ref();
    else this.#connection.socket?.unref();
  }

  #startWait(obtain: (signal: AbortSignal) => Promise<Open>): Wait<Open> {
    const controller = new AbortController();
    const wait: Wait<Open> = { controller, done: prepared(obtain, controller.signal), pinged: undefined };
    // A call is waiting, and there may be no socket to keep the process alive.
    const keepAlive = setInterval(() => {}, 60_000);
    controller.signal.addEventListener('abort', () => clearInterval(keepAlive));
    wait.done.then(
      (connection) => {
        clearInterval(keepAlive);
        if (this.#wait !== wait) return connection.close();
        this.#wait = undefined;
        this.#connection = connection;
        this.#keepProcessAlive(this.#users > 0);
      },
      () => {
        clearInterval(keepAlive);
        if (this.#wait === wait) this.#wait = undefined;
      },
    );
    return (this.#wait = wait);
  }
}

async function prepared<Open extends Connection>(obtain: (signal: AbortSignal) => Promise<Open>, signal: AbortSignal) {
  const connection = await obtain(signal);
  try {
    signal.throwIfAborted();
    while (connection.needsPreparing) await connection.prepare!(signal);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

function afterWait<Open extends Connection, T>(wait: Wait<Open>, work: Work<Open, T>, isRepeatable: boolean) {
  // No call may overtake one that waits.
  if (!isRepeatable || wait.pinged?.needsPreparing) wait.pinged = undefined;
  const { pinged } = wait;
  if (!pinged) return wait.done.then(work);
  const result = work(pinged);
  result.catch(() => {});
  return wait.done.then((connection) => (connection === pinged ? result : work(connection)));
}
