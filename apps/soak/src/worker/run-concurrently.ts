import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '@unstale/core';
import type { Counters } from './counters.js';

const CONCURRENCY = 16;
/** Well above the longest legitimate wait: a killed loader's lease running out, followed by an outage. */
const HUNG_AFTER_MS = 20_000;

/**
 * Keeps many operations running at once until `signal` aborts. One that hangs is counted, and another takes its place.
 */
export async function runConcurrently(
  runOperation: () => Promise<void>,
  counters: Counters,
  signal: AbortSignal,
  timeoutMs = HUNG_AFTER_MS,
) {
  const runWithTimeout = () =>
    new Promise<void>((resolve) => {
      const timer = setTimeout(
        () => resolve(counters.violation('hung', `no answer in ${timeoutMs / 1000} s`)),
        timeoutMs,
      );
      void runOperation()
        .catch((error) => counters.violation('wrong', `a call failed: ${messageOf(error)}`))
        .then(() => resolve(clearTimeout(timer)));
    });
  async function loop(): Promise<void> {
    while (!signal.aborted) {
      await runWithTimeout();
      counters.counts.operations++;
      // Calls that are answered on the spot would otherwise starve sockets and timers.
      await nextTurn();
    }
  }
  await Promise.all(Array.from({ length: CONCURRENCY }, loop));
}
