/**
 * The only code here that depends on V8's async stack traces.
 *
 * When a transaction holds the only connection, a `db` statement that its callback awaits can never run, while one
 * that the callback merely started runs after the commit. Both have the same AsyncLocalStorage context, and promises
 * do not expose who awaits them. An async stack trace does: it lists the functions that await the current one. So
 * each callback runs inside a function with a known name, and we count that name in a trace.
 *
 * A trace can lose frames, as under a custom `Error.prepareStackTrace`. The count is then too low, and the statement
 * fails with LOCK_TIMEOUT after the timeout instead of TRANSACTION_DEADLOCK after a second. Nothing else depends on it.
 */

/** Awaits `callback`, so that this function's name is in the async stack trace of all that `callback` awaits. */
export async function awaitTransactionCallback<Result>(callback: () => Result | PromiseLike<Result>): Promise<Result> {
  return await callback();
}

/** How many transaction callbacks await the calling function. Call it after an `await`, or the trace is synchronous. */
export function countAwaitingCallbacks(): number {
  const limit = Error.stackTraceLimit;
  // Unlike an assignment, this does not throw under --frozen-intrinsics.
  Reflect.set(Error, 'stackTraceLimit', Infinity);
  try {
    return String(new Error().stack).split(awaitTransactionCallback.name).length - 1;
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}
