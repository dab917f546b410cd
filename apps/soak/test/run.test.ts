import { expect, test } from 'vitest';
import { runScenario, type Outcome } from '../src/run/run-scenario.js';
import { summarize } from '../src/run/summary.js';
import { complaintsAbout } from '../src/run/verdict.js';
import { scenarios } from '../src/scenarios.js';
import { noCounts } from '../src/worker/counters.js';

const megabytes = (...samples: number[]) => [samples.map((sample) => sample * 1e6)];
const counts = { ...noCounts(), operations: 1000, hits: 500 };
const memory = megabytes(10, 20, 21, 40, 20, 22, 35, 21);
const clean: Outcome = { counts, memory, findings: [], accidents: [], faults: {}, seconds: 1 };

test.for([
  [{ counts: { ...counts, stale: 2 } }, '2 stale reads'],
  [{ counts: { ...counts, wrong: 2 } }, '2 wrong answers'],
  [{ counts: { ...counts, hung: 2 } }, '2 hung calls'],
  [{ counts: { ...counts, hits: 3 } }, 'only 3 hits'],
  [{ memory: megabytes(10, 12, 14, 16, 18, 20, 22, 24) }, 'memory grew by 8.00 MB'],
  [{ accidents: ['a worker ended with 1'] }, 'a worker ended'],
] as const)('a run fails with %j', ([change, complaint]) => {
  expect(complaintsAbout({ ...clean, ...change })).toEqual([expect.stringContaining(complaint)]);
});

test('a clean run passes, unless it was meant to find stale reads', () => {
  expect(complaintsAbout(clean)).toEqual([]);
  expect(complaintsAbout(clean, true)).toHaveLength(1);
});

test('four processes on the database backend read nothing stale, though one is killed', async () => {
  const scenario = scenarios.find(({ name }) => name === 'database')!;
  const outcome = await runScenario(scenario, { operations: 3000, seconds: 200, seed: 1, faultPauseMs: 0 });
  expect(outcome).toMatchObject({ counts: { stale: 0, wrong: 0, hung: 0 }, accidents: [] });
  expect(outcome.counts.hits).toBeGreaterThan(0);
  expect(summarize([{ scenario, outcome, complaints: [] }])).toMatch(/database: worker killed ×[1-9]/);
}, 250_000);
