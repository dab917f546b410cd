import { performance } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import { BackendRefusal } from './backend-refusal.js';

/** Servers compare whole milliseconds, and a timer may fire a little early. */
const DEADLINE_SLACK_MS = 3;

/**
 * Guarantees that a write cannot be applied after this has rejected. When the outcome is unknown, that means waiting
 * for the deadline, after which the server drops the write.
 */
export async function untilSettled(write: (onSend: (deadline: number) => number) => Promise<unknown>): Promise<void> {
  let lastDeadline = 0;
  try {
    await write((deadline) => (lastDeadline = deadline));
  } catch (error) {
    const remaining = lastDeadline + DEADLINE_SLACK_MS - performance.now();
    if (remaining > 0 && !(error instanceof BackendRefusal)) await delay(remaining);
    throw error;
  }
}
