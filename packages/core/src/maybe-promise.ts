// One body of code serves synchronous and network backends, and a synchronous one allocates no promise.

export type MaybePromise<T> = T | Promise<T>;

/** Like `then`, but synchronous for a value that is no promise. */
export function chain<T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Like `catch`, for work that may throw or reject. */
export function attempt<T>(work: () => MaybePromise<T>, recover: (error: unknown) => MaybePromise<T>): MaybePromise<T> {
  try {
    const result = work();
    return result instanceof Promise ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/** `then` with both handlers, in one call. */
export function settle<T, U>(
  work: () => MaybePromise<T>,
  next: (value: T) => U,
  recover: (error: unknown) => U,
): MaybePromise<U> {
  let result: MaybePromise<T>;
  try {
    result = work();
  } catch (error) {
    return recover(error);
  }
  return result instanceof Promise ? result.then(next, recover) : next(result);
}

/** Starts both at once, so that they share a round trip. It rejects only when neither is still under way. */
export function together<A, B>(first: () => MaybePromise<A>, second: () => MaybePromise<B>): MaybePromise<[A, B]> {
  const a = first();
  if (!(a instanceof Promise)) return chain(second(), (b): [A, B] => [a, b]);
  const b = attempt(second, (error) => Promise.reject(error as Error));
  return Promise.all([a, b]).catch(async (error: unknown) => {
    await Promise.allSettled([a, b]);
    throw error;
  });
}
