import { readdirSync, readFileSync } from 'node:fs';

const LONGEST_STOP_MS = 5000;

export function signalAll(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }
}

/** Sends SIGSTOP and waits until every thread has stopped, because one that still runs could answer a request. */
export function stopAll(pids: readonly number[]): void {
  signalAll(pids, 'SIGSTOP');
  const giveUpAt = performance.now() + LONGEST_STOP_MS;
  const pause = new Int32Array(new SharedArrayBuffer(4));
  while (pids.some(isRunning) && performance.now() < giveUpAt) Atomics.wait(pause, 0, 0, 1);
}

/** False for a process that is gone, and where there is no /proc to ask. */
function isRunning(pid: number): boolean {
  const threads = `/proc/${pid}/task`;
  try {
    return readdirSync(threads).some((id) => /^State:\s+[RSD]/m.test(readFileSync(`${threads}/${id}/status`, 'utf8')));
  } catch {
    return false;
  }
}
