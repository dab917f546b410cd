import { fork, type ChildProcess } from 'node:child_process';
import { extname } from 'node:path';
import { WORKER_COUNT } from '../scenario.js';
import type { WorkerOptions, WorkerCommand, Report } from '../worker/messages.js';
import { noCounts, type Counts } from '../worker/counters.js';

/** The same code runs built and, through tsx, from source. */
const EXTENSION = extname(import.meta.url);
const PROGRAM = new URL(`../worker/main${EXTENSION}`, import.meta.url);
const NODE_FLAGS = ['--expose-gc', ...(EXTENSION === '.ts' ? ['--import', 'tsx'] : [])];
const EXIT_TIMEOUT_MS = 40_000;

interface Worker {
  readonly process: ChildProcess;
  readonly ended: Promise<void>;
  report: Report;
  willCrash: boolean;
}

/** The worker processes of one run, and the sum of what they report. */
export class WorkerPool {
  /** Workers that ended without being told to, or did not end when told. */
  readonly accidents: string[] = [];
  readonly #options: Omit<WorkerOptions, 'index' | 'serial'>;
  readonly #all: Worker[] = [];
  readonly #current: Worker[];
  #isStopping = false;

  constructor(options: Omit<WorkerOptions, 'index' | 'serial'>) {
    this.#options = options;
    this.#current = Array.from({ length: WORKER_COUNT }, (_, index) => this.#spawn(index));
  }

  get allRunning(): boolean {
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
    for (const worker of this.#current) send(worker, 'measure');
  }

  /** Crashes and replaces a worker. It is always the last one, so that the others live long enough to show a leak. */
  async crashOne(): Promise<void> {
    const index = WORKER_COUNT - 1;
    const worker = this.#current[index]!;
    worker.willCrash = true;
    send(worker, 'crash');
    await worker.ended;
    if (!this.#isStopping) this.#current[index] = this.#spawn(index);
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    for (const worker of this.#current) send(worker, 'stop');
    const timer = setTimeout(() => this.#current.forEach((worker) => worker.process.kill('SIGKILL')), EXIT_TIMEOUT_MS);
    await Promise.all(this.#current.map((worker) => worker.ended));
    clearTimeout(timer);
  }

  #spawn(index: number): Worker {
    const options: WorkerOptions = { ...this.#options, index, serial: this.#all.length };
    const process = fork(PROGRAM, [JSON.stringify(options)], { execArgv: NODE_FLAGS });
    const ended = new Promise<void>((resolve) => {
      process.once('close', (code, signal) => {
        if (code !== 0 && !(worker.willCrash && signal)) this.accidents.push(`a worker ended with ${code ?? signal}`);
        resolve();
      });
    });
    const worker: Worker = {
      process,
      ended,
      report: { counts: noCounts(), findings: [], memory: [] },
      willCrash: false,
    };
    process.on('message', (report: Report) => (worker.report = report));
    this.#all.push(worker);
    return worker;
  }
}

/** A worker that has just ended cannot be reached, and its end is reported anyway. */
function send(worker: Worker, command: WorkerCommand): void {
  worker.process.send(command, () => {});
}
