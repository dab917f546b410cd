import type { Clock } from '../clock.js';

/** A timer that fires more than this late shows that the event loop was blocked. */
const LATE_MS = 20;
const GRACE_MS = 100;

interface Deadline {
  at: number;
  hadGrace: boolean;
  callback: (() => void) | undefined;
}

/**
 * A clock for timers that all have the same delay and are nearly all cancelled. They share one real timer, since
 * setting and clearing one for each call costs a tenth of a local round trip. None keeps the process alive.
 */
export function sharedTimerClock(clock: Clock): Clock {
  const deadlines: Deadline[] = [];
  let isArmed = false;

  function dropCancelled(): void {
    while (deadlines.length > 0 && deadlines[0]!.callback === undefined) deadlines.shift();
  }

  function fire(): void {
    const now = clock.monotonic();
    const [oldest] = deadlines;
    // A blocked event loop is not a slow server. Extend the deadline once, as connecting takes several turns of the
    // loop.
    if (oldest && !oldest.hadGrace && now - oldest.at > LATE_MS)
      Object.assign(oldest, { at: now + GRACE_MS, hadGrace: true });
    while (deadlines.length > 0 && deadlines[0]!.at <= now) deadlines.shift()!.callback?.();
    dropCancelled();
    isArmed = deadlines.length > 0;
    if (isArmed) clock.setTimer(fire, deadlines[0]!.at - now);
  }

  return {
    now: () => clock.now(),
    monotonic: () => clock.monotonic(),
    setTimer(callback, delay) {
      const deadline: Deadline = { at: clock.monotonic() + delay, hadGrace: false, callback };
      deadlines.push(deadline);
      if (!isArmed) clock.setTimer(fire, delay);
      isArmed = true;
      return () => {
        deadline.callback = undefined;
        dropCancelled();
      };
    },
  };
}
