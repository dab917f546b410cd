import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Fault, Scenario } from '../scenario.js';
import type { Counts } from '../worker/counters.js';
import { WorkerPool } from './worker-pool.js';

const POLL_MS = 50;
/** The pause between faults, so that circuit breakers close and most operations meet a working cache. */
const FAULT_PAUSE_MS = 2000;
/**
 * Faults are spaced by operation count, not by time. Each stalls some keys, so on a slow machine timed faults would
 * leave room for few operations.
 */
const MOST_FAULTS = 28;
const MEMORY_SAMPLES = 20;

export interface RunOptions {
  readonly operations: number;
  /** The run is given up after this long. */
  readonly seconds: number;
  readonly seed: number;
  readonly faultPauseMs?: number;
  readonly onProgress?: (counts: Counts) => void;
}

export interface Outcome {
  readonly counts: Counts;
  readonly findings: readonly string[];
  /** Why the run is incomplete. */
  readonly accidents: readonly string[];
  /** How often each fault was injected. */
  readonly faults: Readonly<Record<string, number>>;
  /** For each long-lived worker, its bytes in use at even steps of the run. */
  readonly memory: readonly (readonly number[])[];
  readonly seconds: number;
}

/** Runs until the operations are done and every fault has been injected, or the time is up. */
export async function runScenario(scenario: Scenario, options: RunOptions): Promise<Outcome> {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-soak-'));
  const cleanUp = () => rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', cleanUp);
  const running = await scenario.start(directory);
  try {
    const marksPath = join(directory, 'marks');
    writeFileSync(marksPath, '');
    const workers = new WorkerPool({ scenario: scenario.name, setup: running.setup, marksPath, seed: options.seed });
    const crash: Fault[] = scenario.crashes ? [{ name: 'worker killed', inject: () => workers.crashOne() }] : [];
    const operations = Math.min(options.operations, scenario.maxOperations ?? Infinity);
    const { faults, seconds } = await drive(workers, [...running.faults, ...crash], { ...options, operations }).finally(
      () => workers.stop(),
    );
    const { counts, findings, accidents, memory } = workers;
    return { counts, findings, accidents, memory, faults, seconds };
  } finally {
    await running.stop();
    process.off('exit', cleanUp);
    cleanUp();
  }
}

async function drive(workers: WorkerPool, faults: readonly Fault[], options: RunOptions) {
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  const injected = Object.fromEntries(faults.map(({ name }) => [name, 0]));
  let turn = 0;
  let faultFreeSince: number | undefined = started;
  let samples = 0;

  const inject = async (fault: Fault) => {
    faultFreeSince = undefined;
    await fault.inject().catch((error) => workers.accidents.push(`"${fault.name}" failed: ${String(error)}`));
    injected[fault.name]!++;
    turn++;
    faultFreeSince = performance.now();
  };

  while (workers.accidents.length === 0) {
    await delay(POLL_MS);
    const { counts } = workers;
    if (samples < MEMORY_SAMPLES && counts.operations >= ((samples + 1) * options.operations) / MEMORY_SAMPLES) {
      samples++;
      workers.measure();
      options.onProgress?.(counts);
    }
    if (seconds() > options.seconds) workers.accidents.push(`it was not finished after ${options.seconds} s`);
    if (!workers.allRunning && faultFreeSince !== undefined) faultFreeSince = performance.now();
    if (!workers.allRunning || faultFreeSince === undefined) continue;
    if (performance.now() - faultFreeSince < (options.faultPauseMs ?? FAULT_PAUSE_MS)) continue;
    if (counts.operations >= options.operations && turn >= faults.length) break;
    const isDue = counts.operations >= ((turn + 0.5) * options.operations) / MOST_FAULTS;
    if (isDue && faults.length > 0) void inject(faults[turn % faults.length]!);
  }
  return { faults: injected, seconds: seconds() };
}
