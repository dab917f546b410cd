import { UnstaleError } from '@unstale/core';
import type { Route } from '../connections/router.js';
import type { OpenTransaction } from './open-transaction.js';
import type { Scope, SessionWork } from './scope.js';

const ignore = () => {};

/**
 * A transaction or one of its savepoints, as its callback sees it. Its calls take turns. A nested transaction is one
 * such call, so nothing from outside it can run within its savepoint and be rolled back with it.
 */
export class TransactionScope implements Scope {
  readonly inTransaction = true;
  finished = false;
  readonly #depth: number;
  #lastCall: Promise<void> = Promise.resolve();

  constructor(
    readonly owner: OpenTransaction,
    parent: TransactionScope | undefined,
  ) {
    this.#depth = parent ? parent.#depth + 1 : 1;
  }

  async run<Result>(work: (scope: Scope) => Result | PromiseLike<Result>, watched: boolean): Promise<Result> {
    try {
      let result;
      try {
        result = await (watched ? this.owner.outer.context.ambient.run(this, () => work(this)) : work(this));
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

  async admit<Result>(call: (scope: Scope) => Promise<Result>): Promise<Result> {
    if (this.finished) {
      throw new UnstaleError(
        'TRANSACTION_FINISHED',
        'This transaction has ended. Await all its statements inside the callback, and use "db" afterwards.',
      );
    }
    // An outer `tx` that is used inside a nested callback joins the savepoint, since it could never get its own turn.
    const { scopes } = this.owner.outer.context.ambient;
    const scope =
      scopes.findLast((inner) => inner.owner === this.owner && !inner.finished && inner.#depth > this.#depth) ?? this;
    const result = scope.#lastCall.then(() => call(scope));
    scope.#lastCall = result.then(ignore, ignore);
    return result;
  }

  use<Result>(route: Route, work: SessionWork<Result>): Promise<Result> {
    return this.owner.use(this.#depth, route, work);
  }

  inspect<Result>(route: Route, work: SessionWork<Result>): Promise<Result> {
    return this.owner.session?.link === route.link ? this.use(route, work) : this.owner.outer.use(route, work);
  }

  transaction<Result>(work: (scope: Scope) => Result | PromiseLike<Result>): Promise<Result> {
    return new TransactionScope(this.owner, this).run(work, true);
  }

  async afterwards(work: (scope: Scope) => Promise<void>): Promise<void> {
    this.owner.deferred.push(work);
  }
}
