import { AsyncLocalStorage } from 'node:async_hooks';
import type { Link } from '../connections/link.js';
import type { OpenTransaction } from './open-transaction.js';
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

  /** The caller's own transaction, if that has the link's only connection. */
  holderOf(link: Link): OpenTransaction | undefined {
    return this.#open === 0 ? undefined : this.scopes.find(({ owner }) => owner.blocks(link))?.owner;
  }

  /**
   * Whether the callback of `owner` is waiting for the async function that calls this after an `await`. The engine's
   * stack traces list those who await, but may lose track, so only `true` is certain.
   */
  isAwaitedBy(owner: OpenTransaction): boolean {
    const limit = Error.stackTraceLimit;
    Reflect.set(Error, 'stackTraceLimit', Infinity);
    const waiting = String(new Error().stack).split(awaitingTransactionCallback.name).length - 1;
    Reflect.set(Error, 'stackTraceLimit', limit);
    const open = this.scopes.filter(({ finished }) => !finished);
    return waiting > 0 && open.slice(-waiting).some((scope) => scope.owner === owner);
  }

  async run<Result>(scope: TransactionScope, work: () => Result | PromiseLike<Result>): Promise<Result> {
    this.#open++;
    try {
      return await this.#storage.run(
        [...this.scopes.filter(({ finished }) => !finished), scope],
        awaitingTransactionCallback,
        work,
      );
    } finally {
      if (--this.#open === 0) this.#storage.disable();
    }
  }
}

async function awaitingTransactionCallback<Result>(work: () => Result | PromiseLike<Result>): Promise<Result> {
  return await work();
}
