import { AsyncLocalStorage } from 'node:async_hooks';
import type { DataSource } from '../connections/data-source.js';
import { awaitTransactionCallback, countAwaitingCallbacks } from './async-stack.js';
import type { OpenTransaction } from './open-transaction.js';
import type { TransactionExecutor } from './transaction-executor.js';

/**
 * Knows which transaction callbacks the current call was made from. AsyncLocalStorage slows every promise in the
 * process, so it is enabled only where a callback could wait for itself: with a pool of one, or in a nested transaction.
 */
export class CallerTransactions {
  readonly #storage = new AsyncLocalStorage<readonly TransactionExecutor[]>();
  #running = 0;

  /** Those whose callback has not finished, from the outermost to the innermost. */
  get active(): readonly TransactionExecutor[] {
    return this.#storage.getStore()?.filter(({ finished }) => !finished) ?? [];
  }

  /** The caller's own transaction, if it holds the only connection to this database. */
  holderOf(dataSource: DataSource): OpenTransaction | undefined {
    if (this.#running === 0) return undefined;
    return this.#storage.getStore()?.find(({ owner }) => owner.holdsOnlyConnection(dataSource))?.owner;
  }

  /** Whether the callback of `owner` awaits the calling function. Only `true` is certain: see async-stack.ts. */
  isAwaitedBy(owner: OpenTransaction): boolean {
    const awaiting = countAwaitingCallbacks();
    return awaiting > 0 && this.active.slice(-awaiting).some((executor) => executor.owner === owner);
  }

  async run<Result>(executor: TransactionExecutor, callback: () => Result | PromiseLike<Result>): Promise<Result> {
    this.#running++;
    try {
      return await this.#storage.run([...this.active, executor], awaitTransactionCallback, callback);
    } finally {
      if (--this.#running === 0) this.#storage.disable();
    }
  }
}
