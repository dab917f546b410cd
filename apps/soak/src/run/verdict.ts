import { formatBytes, formatCount } from '@unstale/demo';
import type { Outcome } from './run-scenario.js';

/** Values in flight make any one measurement vary by about this much. */
const MEMORY_NOISE_BYTES = 4e6;
/** A cache that never answers is never stale, so a run with fewer hits shows nothing. */
const LEAST_HIT_SHARE = 0.05;

/**
 * The largest growth of any worker: its lowest memory use in the run's last quarter, less that in the second quarter.
 */
export function memoryGrowth({ memory }: Pick<Outcome, 'memory'>): number | undefined {
  const growths = memory
    .filter((samples) => samples.length >= 4)
    .map((samples) => {
      const at = (quarters: number) => Math.floor((quarters * samples.length) / 4);
      return Math.min(...samples.slice(at(3))) - Math.min(...samples.slice(at(1), at(2)));
    });
  return growths.length > 0 ? Math.max(...growths) : undefined;
}

/** Empty when the run has passed. */
export function complaintsAbout(outcome: Outcome, expectStale = false): string[] {
  const { operations, hits, stale, wrong, hung } = outcome.counts;
  const growth = memoryGrowth(outcome) ?? 0;
  const complaints = expectStale
    ? [stale === 0 && 'the checker found no stale read, though there should be some']
    : [
        stale > 0 && `${formatCount(stale)} stale reads`,
        wrong > 0 && `${formatCount(wrong)} wrong answers`,
        hung > 0 && `${formatCount(hung)} hung calls`,
        growth > MEMORY_NOISE_BYTES && `a worker's memory grew by ${formatBytes(growth)}`,
        hits < operations * LEAST_HIT_SHARE && `only ${formatCount(hits)} hits, too few to show anything`,
      ];
  return [...outcome.accidents, ...complaints.filter((complaint) => complaint !== false)];
}
