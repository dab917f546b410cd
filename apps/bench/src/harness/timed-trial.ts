import { median, percentile } from '@unstale/demo';
import { measureAllocation } from './heap.js';
import type { Details, Environment, Trial } from './row.js';
import { runPass, type Workload } from './workload.js';

const CLOCK_READS_PER_SECOND = 2000;
const MAX_LATENCY_SAMPLES = 100_000;
/** Code is optimized only after thousands of calls, so a slow operation needs a longer warm-up than a fast one. */
const WARM_UP = { operations: 10_000, leastPasses: 2, mostRounds: 18 };

/** Warms a workload up, and gives its rounds as operations a second or as seconds an operation. */
export async function timedTrial<Result>(
  workload: Workload<Result>,
  environment: Pick<Environment, 'seconds'>,
  unit: 'rate' | 'seconds' = 'rate',
): Promise<Trial> {
  let first = 0;
  let stride = 1;
  const cpuTimes: number[] = [];

  /** Runs one pass inside `observe`, which therefore sees neither the preparation nor the verification. */
  async function pass(observe: (run: () => Promise<number>) => Promise<number>, timed = workload, limit = 2 ** 29) {
    const { operations } = workload;
    const milliseconds = operations === undefined ? environment.seconds * 1000 : Infinity;
    await workload.prepare?.();
    let done = 0;
    const observed = await observe(
      async () => (done = await runPass(timed, { first, stride, milliseconds, maxOperations: operations ?? limit })),
    );
    first += done;
    await workload.verify?.(done);
    return observed / done;
  }

  async function elapsed(run: () => Promise<number>): Promise<number> {
    const [cpuBefore, start] = [process.cpuUsage(), performance.now()];
    const done = await run();
    const seconds = (performance.now() - start) / 1000;
    const { user, system } = process.cpuUsage(cpuBefore);
    cpuTimes.push((user + system) / 1e6 / done);
    return seconds;
  }

  async function details(): Promise<Details> {
    const allocated = await pass(measureAllocation);
    const latencies: number[] = [];
    async function operation(number: number): Promise<Result> {
      const start = performance.now();
      const result = await workload.operation(number);
      latencies.push(performance.now() - start);
      return result;
    }
    await pass((run) => run(), { ...workload, operation }, MAX_LATENCY_SAMPLES);
    return { p99: percentile(latencies, 0.99) / 1000, cpu: median(cpuTimes), allocated, note: workload.note?.() };
  }

  const giveUpAt = performance.now() + WARM_UP.mostRounds * environment.seconds * 1000;
  const isCold = (): boolean =>
    first < (workload.warmUp ?? 0) || (first < WARM_UP.operations && performance.now() < giveUpAt);
  for (let passes = 0; passes < WARM_UP.leastPasses || isCold(); passes++) {
    stride = Math.ceil(1 / (await pass(elapsed)) / CLOCK_READS_PER_SECOND);
  }
  cpuTimes.length = 0;
  return {
    round: () => pass(elapsed).then((seconds) => (unit === 'rate' ? 1 / seconds : seconds)),
    details,
  };
}
