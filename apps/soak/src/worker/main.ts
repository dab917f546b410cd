import { seededRandom } from '@unstale/demo';
import { scenarios } from '../scenarios.js';
import { runLanes } from './lanes.js';
import { Ledger } from './ledger.js';
import type { Assignment, Order, Report } from './messages.js';
import { Tally } from './tally.js';

const REPORT_INTERVAL_MS = 100;

const { scenario: name, setup, ledgerPath, index, serial, seed } = JSON.parse(process.argv[2]!) as Assignment;
const tally = new Tally();
const memory: number[] = [];
const stopping = new AbortController();
let isDoomed = false;

function report(then?: () => void): void {
  process.send!({ counts: tally.counts, findings: tally.findings, memory } satisfies Report, () => then?.());
}

function measure(): void {
  // Buffers that the first collection frees are counted off only by the second.
  gc!();
  gc!();
  const { heapUsed, external } = process.memoryUsage();
  memory.push(heapUsed + external);
}

function crashPoint(): void {
  if (!isDoomed) return;
  report();
  process.kill(process.pid, 'SIGKILL');
}

process.on('disconnect', () => process.exit(1));
process.on('message', (order: Order) => {
  if (order === 'crash') isDoomed = true;
  else if (order === 'measure') measure();
  else stopping.abort();
});

const scenario = scenarios.find((scenario) => scenario.name === name)!;
const ledger = new Ledger(ledgerPath, index);
const random = seededRandom(seed * 1000 + serial);
const session = await scenario.join(setup, { index, serial, random, ledger, tally, crashPoint });
setInterval(report, REPORT_INTERVAL_MS);
await runLanes(() => session.step(), tally, stopping.signal);
await session.close();
report(() => process.exit(0));
