import { activeLoad, type TrackedTransaction, UnstaleError } from '@unstale/core';
import type { Route } from '../connections/router.js';
import type { CallerTransactions } from './caller-transactions.js';
import type { Executor, SessionWork } from './executor.js';
import type { OpenTransaction } from './open-transaction.js';

const ignore = () => {};

/**
 * The executor of a `tx`: a transaction or one of its savepoints. Its calls run one at a time, in order. A nested
 * transaction counts as one call, so no other statement can run inside its savepoint and be rolled back with it.
 */
export class TransactionExecutor implements Executor {
  readonly inTransaction = true;
  readonly allowsFastRead = false;
  finished = false;
  readonly #callerTransactions: CallerTransactions;
  readonly #depth: number;
  #lastCall: Promise<void> = Promise.resolve();

  constructor(
    readonly owner: OpenTransaction,
    parent: TransactionExecutor | undefined,
  ) {
    this.#callerTransactions = owner.context.callerTransactions;
    this.#depth = parent ? parent.#depth + 1 : 1;
  }

  get tracked(): TrackedTransaction {
    return this.owner.tracked;
  }

  async run<Result>(
    work: (executor: Executor) => Result | PromiseLike<Result>,
    trackCallers: boolean,
  ): Promise<Result> {
    try {
      let result;
      try {
        result = await (trackCallers ? this.#callerTransactions.run(this, () => work(this)) : work(this));
      } finally {
        this.finished = true;
        await this.#lastCall;
      }
      await this.owner.commit(this.#depth);
      return result;
    } catch (error) {
      await this.owner.rollback(this.#depth);
      throw error;
    }
  }

  async runCall<Result>(call: (executor: Executor) => Promise<Result>): Promise<Result> {
    if (this.finished) {
      throw new UnstaleError(
        'TRANSACTION_FINISHED',
        'This transaction has ended. Await all its statements inside the callback, and use "db" afterwards.',
      );
    }
    activeLoad()?.load.useTransaction(this.tracked);
    // An outer `tx` that is used inside a nested callback joins the savepoint. Otherwise it would wait for that
    // callback forever.
    const executor =
      this.#callerTransactions.active.findLast((inner) => inner.owner === this.owner && inner.#depth > this.#depth) ??
      this;
    const result = executor.#lastCall.then(() => call(executor));
    executor.#lastCall = result.then(ignore, ignore);
    return result;
  }

  withSession<Result>(route: Route, work: SessionWork<Result>): Promise<Result> {
    return this.owner.withSession(this.#depth, route, work);
  }

  inspectSchema<Result>(route: Route, work: SessionWork<Result>): Promise<Result> {
    return this.owner.session?.dataSource === route.dataSource
      ? this.withSession(route, work)
      : this.owner.autocommit.withSession(route, work);
  }

  transaction<Result>(work: (executor: Executor) => Result | PromiseLike<Result>): Promise<Result> {
    return new TransactionExecutor(this.owner, this).run(work, true);
  }

  async outsideTransaction(work: (executor: Executor) => Promise<void>): Promise<void> {
    this.owner.deferred.push(work);
  }
}
