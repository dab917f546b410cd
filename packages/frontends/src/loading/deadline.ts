import type { Clock } from '@unstale/core';

/** Calls `expire` after `delay`, plus however many milliseconds are `excused` by then. Gives a function that cancels. */
export function setDeadline(clock: Clock, delay: number, excused: () => number, expire: () => void): () => void {
  let granted = 0;
  const check = () => {
    const owed = excused() - granted;
    if (owed <= 0) return expire();
    granted += owed;
    cancel = clock.setTimer(check, owed, { keepAlive: true });
  };
  let cancel = clock.setTimer(check, delay, { keepAlive: true });
  return () => cancel();
}
