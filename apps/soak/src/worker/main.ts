import { seededRandom } from '@unstale/demo';
import { scenarios } from '../scenarios.js';
import { runConcurrently } from './run-concurrently.js';
import { SharedMarks } from './shared-marks.js';
import type { WorkerOptions, WorkerCommand, Report } from './messages.js';
import { Counters } from './counters.js';

const REPORT_INTERVAL_MS = 100;

const { scenario: name, setup, marksPath, index, serial, seed } = JSON.parse(process.argv[2]!) as WorkerOptions;
const counters = new Counters();
const memory: number[] = [];
const stopping = new AbortController();
let willCrash = false;

function report(then?: () => void): void {
  process.send!({ counts: counters.counts, findings: counters.findings, memory } satisfies Report, () => then?.());
}

function measure(): void {
  // Buffers that the first collection frees are counted off only by the second.
  gc!();
  gc!();
  const { heapUsed, external } = process.memoryUsage();
  memory.push(heapUsed + external);
}

function crashPoint(): void {
  if (!willCrash) return;
  report();
  process.kill(process.pid, 'SIGKILL');
}

process.on('disconnect', () => process.exit(1));
process.on('message', (command: WorkerCommand) => {
  if (command === 'crash') willCrash = true;
  else if (command === 'measure') measure();
  else stopping.abort();
});

const scenario = scenarios.find((scenario) => scenario.name === name)!;
const marks = new SharedMarks(marksPath, index);
const random = seededRandom(seed * 1000 + serial);
const client = await scenario.connect(setup, { index, serial, random, marks, counters, crashPoint });
setInterval(report, REPORT_INTERVAL_MS);
await runConcurrently(() => client.runOperation(), counters, stopping.signal);
await client.close();
report(() => process.exit(0));
