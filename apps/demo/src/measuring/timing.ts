import { median, turnsOf } from '../toolkit/statistics.js';

const ROUNDS = 5;
/** V8 optimises code by how often it has run, so a slow variant needs as many calls as a fast one. */
const WARM_UP_CALLS = 3000;

export async function timed<Result>(work: () => Result | Promise<Result>): Promise<[seconds: number, result: Result]> {
  const start = performance.now();
  const result = await work();
  return [(performance.now() - start) / 1000, result];
}

/** Calls each variant equally often. Work that is too slow for that in `secondsEach` is the database's, not V8's. */
export async function warmUp(variants: Record<string, () => unknown>, secondsEach: number): Promise<void> {
  for (const work of Object.values(variants)) {
    const giveUpAt = performance.now() + secondsEach * 1000;
    for (let call = 0; call < WARM_UP_CALLS && performance.now() < giveUpAt; call++) await work();
  }
}

/** The mean time of a call, over as many as fit in the slice and at least one. */
async function timeSlice(work: () => unknown, milliseconds: number): Promise<number> {
  const start = performance.now();
  let calls = 0;
  for (let batch = 1; ; batch = Math.ceil(calls / 8)) {
    for (let call = 0; call < batch; call++) await work();
    calls += batch;
    const elapsed = performance.now() - start;
    if (elapsed >= milliseconds) return elapsed / calls / 1000;
  }
}

/**
 * Seconds per call for each variant: the median of five rounds after a warm-up round, with the variants taking turns.
 * Slow work gets fewer rounds.
 */
export async function compareVariants<Variant extends string>(
  variants: Record<Variant, () => unknown>,
  seconds: number,
): Promise<Record<Variant, number>> {
  const samples = (Object.keys(variants) as Variant[]).map((variant) => ({ variant, times: [] as number[] }));
  const slice = (seconds * 1000) / samples.length / (ROUNDS + 1);
  const giveUpAt = performance.now() + seconds * 1500;
  for (let round = 0; round <= ROUNDS && (round === 0 || performance.now() < giveUpAt); round++) {
    for (const { variant, times } of turnsOf(samples, round)) times.push(await timeSlice(variants[variant], slice));
  }
  const medians = samples.map(({ variant, times }) => [variant, median(times.length > 1 ? times.slice(1) : times)]);
  return Object.fromEntries(medians) as Record<Variant, number>;
}
