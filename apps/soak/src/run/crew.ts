import { fork, type ChildProcess } from 'node:child_process';
import { extname } from 'node:path';
import { WORKER_COUNT } from '../scenario.js';
import type { Assignment, Order, Report } from '../worker/messages.js';
import { noCounts, type Counts } from '../worker/tally.js';

/** The same code runs built and, through tsx, from source. */
const EXTENSION = extname(import.meta.url);
const PROGRAM = new URL(`../worker/main${EXTENSION}`, import.meta.url);
const NODE_FLAGS = ['--expose-gc', ...(EXTENSION === '.ts' ? ['--import', 'tsx'] : [])];
const EXIT_PATIENCE_MS = 40_000;

interface Worker {
  readonly process: ChildProcess;
  readonly ended: Promise<void>;
  report: Report;
  isDoomed: boolean;
}

/** The worker processes of one run, and the sum of what they report. */
export class Crew {
  /** Workers that ended without being told to, or did not end when told. */
  readonly accidents: string[] = [];
  readonly #assignment: Omit<Assignment, 'index' | 'serial'>;
  readonly #all: Worker[] = [];
  readonly #current: Worker[];
  #isStopping = false;

  constructor(assignment: Omit<Assignment, 'index' | 'serial'>) {
    this.#assignment = assignment;
    this.#current = Array.from({ length: WORKER_COUNT }, (_, index) => this.#hire(index));
  }

  get isAtWork(): boolean {
    return this.#current.every((worker) => worker.report.counts.operations > 0);
  }

  get counts(): Counts {
    const total = noCounts();
    for (const { report } of this.#all) {
      for (const name of Object.keys(total) as (keyof Counts)[]) total[name] += report.counts[name];
    }
    return total;
  }

  get findings(): string[] {
    return this.#all.flatMap((worker) => worker.report.findings);
  }

  /** The measurements of each worker that lives through the whole run. */
  get memory(): (readonly number[])[] {
    return this.#current.slice(0, -1).map((worker) => worker.report.memory);
  }

  measure(): void {
    for (const worker of this.#current) order(worker, 'measure');
  }

  /** Always the last one, so that the others live long enough to show a leak. */
  async crashOne(): Promise<void> {
    const index = WORKER_COUNT - 1;
    const worker = this.#current[index]!;
    worker.isDoomed = true;
    order(worker, 'crash');
    await worker.ended;
    if (!this.#isStopping) this.#current[index] = this.#hire(index);
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    for (const worker of this.#current) order(worker, 'stop');
    const timer = setTimeout(() => this.#current.forEach((worker) => worker.process.kill('SIGKILL')), EXIT_PATIENCE_MS);
    await Promise.all(this.#current.map((worker) => worker.ended));
    clearTimeout(timer);
  }

  #hire(index: number): Worker {
    const assignment: Assignment = { ...this.#assignment, index, serial: this.#all.length };
    const process = fork(PROGRAM, [JSON.stringify(assignment)], { execArgv: NODE_FLAGS });
    const ended = new Promise<void>((resolve) => {
      process.once('close', (code, signal) => {
        if (code !== 0 && !(worker.isDoomed && signal)) this.accidents.push(`a worker ended with ${code ?? signal}`);
        resolve();
      });
    });
    const worker: Worker = {
      process,
      ended,
      report: { counts: noCounts(), findings: [], memory: [] },
      isDoomed: false,
    };
    process.on('message', (report: Report) => (worker.report = report));
    this.#all.push(worker);
    return worker;
  }
}

/** A worker that has just ended cannot be reached, and its end is reported anyway. */
function order(worker: Worker, order: Order): void {
  worker.process.send(order, () => {});
}
