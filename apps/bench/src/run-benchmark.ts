import { clearProgress, createScratchFolder, showProgress, tableAsText, warnIfBusy } from '@unstale/demo';
import { startContender, type Settings } from './harness/contender-process.js';
import type { Section } from './harness/row.js';
import { runRow } from './harness/run-row.js';
import { describeMachine } from './report/machine.js';
import { FORMAT_VERSION, type RowResult, type Run } from './report/results.js';
import { resultTable } from './report/tables.js';

/** Runs the rows one after another, and prints each section as it ends. */
export async function runBenchmark(sections: readonly Section[], options: Omit<Settings, 'directory'>): Promise<Run> {
  const machine = describeMachine();
  warnIfBusy();
  const directory = createScratchFolder('bench');

  const start = performance.now();
  const total = sections.flatMap(({ rows }) => rows).length;
  let begun = 0;
  const results = [];
  for (const { title, rows } of sections) {
    const done: RowResult[] = [];
    for (const row of rows) {
      showProgress(`[${++begun}/${total}] ${row.title}`);
      done.push(await runRow(row, options.rounds, (index) => startContender(row, index, { ...options, directory })));
    }
    clearProgress();
    console.log(`${title}\n\n${tableAsText(resultTable(done, ({ id }) => id))}\n`);
    results.push({ title, rows: done });
  }
  return {
    formatVersion: FORMAT_VERSION,
    date: new Date().toISOString(),
    machine,
    rounds: options.rounds,
    roundSeconds: options.seconds,
    totalSeconds: Math.round((performance.now() - start) / 1000),
    sections: results,
  };
}
