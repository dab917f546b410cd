import type { Random } from '@unstale/demo';
import type { Software } from '@unstale/testing';
import type { SharedMarks } from './worker/shared-marks.js';
import type { Counters } from './worker/counters.js';

export const WORKER_COUNT = 4;

export interface Fault {
  /** Reads as a thing that happened, such as "server frozen". */
  readonly name: string;
  /** Resolves once the fault is over. */
  inject(): Promise<void>;
}

export interface StartedScenario<Setup> {
  /** Sent to every worker, as JSON. */
  readonly setup: Setup;
  readonly faults: readonly Fault[];
  stop(): Promise<void>;
}

export interface WorkerContext {
  /** From 0. A worker that replaces a killed one has its index. */
  readonly index: number;
  /** Differs for every process of a run. */
  readonly serial: number;
  readonly random: Random;
  /** Numbers that all workers see at once, whatever happens to the servers. */
  readonly marks: SharedMarks;
  readonly counters: Counters;
  /** Kills this process if it was told to crash. Call it where a crash hurts most, such as inside a loader. */
  readonly crashPoint: () => void;
}

export interface ScenarioClient {
  /** One operation; many run at once. A rejection counts as a wrong answer, so catch those that a fault allows. */
  runOperation(): Promise<void>;
  close(): Promise<void>;
}

/** To add one, list it in scenarios.ts. */
export interface Scenario<Setup = unknown> {
  readonly name: string;
  readonly needs: readonly Software[];
  /** Whether `connect` calls `crashPoint`, so that killing a worker is among the faults. */
  readonly crashes?: boolean;
  /** Marks a run that shows that the checker can fail: it passes only if stale reads are found. */
  readonly expectStale?: boolean;
  /** Caps the number of operations, for a scenario that is much slower than the others. */
  readonly maxOperations?: number;
  /** Runs once, in the main process. `directory` is temporary. */
  start(directory: string): Promise<StartedScenario<Setup>>;
  /** Runs in each worker. */
  connect(setup: Setup, worker: WorkerContext): Promise<ScenarioClient>;
}
