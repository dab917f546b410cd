import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Clock } from '../clock.js';
import type { Connect, Connection } from './connection.js';

/** The share of a call's timeout for which a ping may go unanswered before a second connection is tried. */
const PING_PATIENCE = 0.25;

export interface ConnectOptions<Open extends Connection> {
  readonly connect: Connect<Open>;
  /** Seconds. */
  readonly timeout: number;
  readonly clock: Clock;
}

/** Lets sockets see a close that arrived while the process was blocked. The first turn may end without polling them. */
export async function pollSockets(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

/**
 * Resolves with `connection` if it answers a ping, and otherwise with a new one. A silent connection is given up only
 * once a new one is ready, since the server may just be slow.
 */
export function pingOrReplace<Open extends Connection>(
  connection: Open,
  { connect, timeout, clock }: ConnectOptions<Open>,
  signal: AbortSignal,
): Promise<Open> {
  return new Promise((resolve, reject) => {
    const spare = new AbortController();
    let replacement: Promise<void> | undefined;
    const replace = () =>
      (replacement ??= (async () => {
        signal.throwIfAborted();
        signal.addEventListener('abort', () => spare.abort());
        const opened = await connect(spare.signal);
        if (spare.signal.aborted) return opened.close();
        connection.close();
        resolve(opened);
      })());
    const cancel = clock.setTimer(() => void replace().catch(() => {}), timeout * 1000 * PING_PATIENCE);
    connection
      .ping()
      .finally(cancel)
      .then(() => {
        if (connection.closed) return replace();
        if (replacement) spare.abort();
        resolve(connection);
      }, replace)
      .catch(reject);
  });
}
