import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Fault, Scenario } from '../scenario.js';
import type { Counts } from '../worker/tally.js';
import { Crew } from './crew.js';

const POLL_MS = 50;
/** Between faults, so that breakers close and most operations meet a working cache. */
const CALM_MS = 2000;
/** Spread over the operations, not over time: a killed loader stalls its keys, and a slow machine would do little else. */
const MOST_FAULTS = 28;
const MEMORY_SAMPLES = 20;

export interface RunOptions {
  readonly operations: number;
  /** The run is given up after this long. */
  readonly seconds: number;
  readonly seed: number;
  readonly calmMs?: number;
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
  const stage = await scenario.start(directory);
  try {
    const ledgerPath = join(directory, 'ledger');
    writeFileSync(ledgerPath, '');
    const crew = new Crew({ scenario: scenario.name, setup: stage.setup, ledgerPath, seed: options.seed });
    const crash: Fault[] = scenario.crashes ? [{ name: 'worker killed', inject: () => crew.crashOne() }] : [];
    const operations = Math.min(options.operations, scenario.maxOperations ?? Infinity);
    const { faults, seconds } = await drive(crew, [...stage.faults, ...crash], { ...options, operations }).finally(() =>
      crew.stop(),
    );
    const { counts, findings, accidents, memory } = crew;
    return { counts, findings, accidents, memory, faults, seconds };
  } finally {
    await stage.stop();
    process.off('exit', cleanUp);
    cleanUp();
  }
}

async function drive(crew: Crew, faults: readonly Fault[], options: RunOptions) {
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  const injected = Object.fromEntries(faults.map(({ name }) => [name, 0]));
  let turn = 0;
  let calmSince: number | undefined = started;
  let samples = 0;

  const inject = async (fault: Fault) => {
    calmSince = undefined;
    await fault.inject().catch((error) => crew.accidents.push(`"${fault.name}" failed: ${String(error)}`));
    injected[fault.name]!++;
    turn++;
    calmSince = performance.now();
  };

  while (crew.accidents.length === 0) {
    await delay(POLL_MS);
    const { counts } = crew;
    if (samples < MEMORY_SAMPLES && counts.operations >= ((samples + 1) * options.operations) / MEMORY_SAMPLES) {
      samples++;
      crew.measure();
      options.onProgress?.(counts);
    }
    if (seconds() > options.seconds) crew.accidents.push(`it was not finished after ${options.seconds} s`);
    if (!crew.isAtWork && calmSince !== undefined) calmSince = performance.now();
    if (!crew.isAtWork || calmSince === undefined) continue;
    if (performance.now() - calmSince < (options.calmMs ?? CALM_MS)) continue;
    if (counts.operations >= options.operations && turn >= faults.length) break;
    const isDue = counts.operations >= ((turn + 0.5) * options.operations) / MOST_FAULTS;
    if (isDue && faults.length > 0) void inject(faults[turn % faults.length]!);
  }
  return { faults: injected, seconds: seconds() };
}
