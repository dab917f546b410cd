import type { LoaderContext } from '@unstale/core';

export interface Deferred<T> {
  readonly promise: Promise<T>;
  readonly resolve: (value: T) => void;
  readonly reject: (error: unknown) => void;
}

export function deferred<T = void>(): Deferred<T> {
  let settle!: Omit<Deferred<T>, 'promise'>;
  const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }));
  return { promise, ...settle };
}

/** A loader that waits until the test lets it finish or fail. */
export class PausedLoader<Value = unknown> {
  calls = 0;
  readonly #started = deferred<LoaderContext>();
  readonly #result = deferred<Value>();
  readonly started = this.#started.promise;
  readonly finish = this.#result.resolve;
  readonly fail = this.#result.reject;

  readonly load = (context: LoaderContext): Promise<Value> => {
    this.calls++;
    this.#started.resolve(context);
    return this.#result.promise;
  };
}

export function mustNotLoad(): never {
  throw new Error('A loader ran where a cached or shared value was expected.');
}
