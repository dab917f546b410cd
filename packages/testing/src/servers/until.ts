import { setTimeout as delay } from 'node:timers/promises';

const TIMEOUT_MS = 50_000;

/** Polls for something that another process brings about. `what` completes "Gave up waiting for …". */
export async function until(what: string, condition: () => unknown): Promise<void> {
  const deadline = performance.now() + TIMEOUT_MS;
  for (let pause = 2; !(await condition()); pause = Math.min(pause * 1.5, 100)) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await delay(pause);
  }
}
