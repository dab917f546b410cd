import { AsyncLocalStorage } from 'node:async_hooks';
import type { TransactionScope } from './transaction-scope.js';

/**
 * Tells from within which transaction's callback a call was made. While it is on, every promise in the process is
 * slower, so it is on only as long as a transaction is open that has no other way to avoid a deadlock.
 */
export class Ambient {
  readonly #storage = new AsyncLocalStorage<readonly TransactionScope[]>();
  #open = 0;

  /** From the outermost to the innermost. Some may have ended. */
  get scopes(): readonly TransactionScope[] {
    return this.#storage.getStore() ?? [];
  }

  async run<Result>(scope: TransactionScope, work: () => Result | PromiseLike<Result>): Promise<Result> {
    this.#open++;
    try {
      return await this.#storage.run([...this.scopes.filter(({ finished }) => !finished), scope], work);
    } finally {
      if (--this.#open === 0) this.#storage.disable();
    }
  }
}
