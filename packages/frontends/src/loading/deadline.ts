import type { Clock } from '@unstale/core';

/** Calls `expire` after `delay`. Time spent waiting for the backend extends the deadline. Returns a cancel function. */
export function setDeadline(clock: Clock, delay: number, backendWaitMs: () => number, expire: () => void): () => void {
  let extendedBy = 0;
  const check = () => {
    const remaining = backendWaitMs() - extendedBy;
    if (remaining <= 0) return expire();
    extendedBy += remaining;
    cancel = clock.setTimer(check, remaining, { keepAlive: true });
  };
  let cancel = clock.setTimer(check, delay, { keepAlive: true });
  return () => cancel();
}
