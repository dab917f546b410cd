import { AsyncResource } from 'node:async_hooks';

/** What a caller's callback throws is an uncaught exception, as with the bare driver, and does not stop the queue. */
export function callOut(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    process.nextTick(() => {
      throw error;
    });
  }
}

/**
 * Drivers call back in the async context of a socket, or of whoever released a connection. A query that is sent from
 * there would count for the wrong loader, or for none. `AsyncResource.bind` does the same, at many times the cost.
 */
export function inThisContext<Args extends unknown[], Result>(callback: (...args: Args) => Result) {
  const resource = new AsyncResource('Unstale');
  return function (this: unknown, ...args: Args): Result {
    return resource.runInAsyncScope(callback, this, ...args);
  };
}

/** The same for an argument that may be no callback. */
export function withContext(callback: unknown): unknown {
  return typeof callback === 'function' ? inThisContext(callback as () => void) : callback;
}
