import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '@unstale/core';
import type { Tally } from './tally.js';

const LANE_COUNT = 16;
/** Well past the longest honest wait, which is a killed loader's lease and then an outage. */
const HUNG_AFTER_MS = 20_000;

/** Keeps many steps going at once until `signal` aborts. A step that hangs is counted, and its lane goes on. */
export async function runLanes(step: () => Promise<void>, tally: Tally, signal: AbortSignal, patience = HUNG_AFTER_MS) {
  const watchedStep = () =>
    new Promise<void>((resolve) => {
      const timer = setTimeout(() => resolve(tally.violation('hung', `no answer in ${patience / 1000} s`)), patience);
      void step()
        .catch((error) => tally.violation('wrong', `a call failed: ${messageOf(error)}`))
        .then(() => resolve(clearTimeout(timer)));
    });
  async function lane(): Promise<void> {
    while (!signal.aborted) {
      await watchedStep();
      tally.counts.operations++;
      // Calls that are answered on the spot would otherwise starve sockets and timers.
      await nextTurn();
    }
  }
  await Promise.all(Array.from({ length: LANE_COUNT }, lane));
}
