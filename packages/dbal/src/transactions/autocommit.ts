import { UnstaleError } from '@unstale/core';
import type { DataSource } from '../connections/data-source.js';
import type { Route } from '../connections/router.js';
import { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import { InvalidationError } from '../errors.js';
import { mayRetryAfterFailover, mayRetryOnNewConnection } from '../retry-rules.js';
import type { Executor, SessionWork } from './executor.js';
import { OpenTransaction } from './open-transaction.js';

/** The executor of `db`: each statement borrows a connection from the pool and commits by itself. */
export class Autocommit implements Executor {
  readonly inTransaction = false;

  constructor(readonly context: Context) {}

  get allowsFastRead(): boolean {
    return !this.context.activity.closed;
  }

  runCall<Result>(call: (executor: Executor) => Promise<Result>): Promise<Result> {
    return this.context.activity.track(() => call(this));
  }

  async withSession<Result>(route: Route, work: SessionWork<Result>, mayRetry = true): Promise<Result> {
    const session = await this.borrow(route.dataSource);
    let result;
    try {
      result = await work(session);
      if (session.connection.raw.inTransaction) throw strayTransaction();
    } catch (error) {
      const lost = session.connection.broken;
      if (session.connection.raw.inTransaction) await endStrayTransaction(session);
      await this.release(session).catch(this.context.invalidator.report);
      if (lost) this.context.invalidator.repeatLater(session.dataSource, session.changes);
      const repeatable = mayRetryOnNewConnection(error, session.changes) || mayRetryAfterFailover(error, session);
      if (mayRetry && repeatable) return this.withSession(route, work, false);
      throw error;
    }
    try {
      await this.release(session);
    } catch (cause) {
      throw new InvalidationError(result, cause);
    }
    return result;
  }

  inspectSchema<Result>(route: Route, work: SessionWork<Result>): Promise<Result> {
    return this.withSession(route, work);
  }

  transaction<Result>(work: (executor: Executor) => Result | PromiseLike<Result>): Promise<Result> {
    return new OpenTransaction(this.context, this).run(work);
  }

  outsideTransaction(work: (executor: Executor) => Promise<void>): Promise<void> {
    return work(this);
  }

  async borrow(dataSource: DataSource): Promise<Session> {
    const connection =
      dataSource.pool.takeIdle() ??
      (await (this.context.callerTransactions.holderOf(dataSource)?.acquireFromCallback(dataSource) ??
        dataSource.pool.acquire()));
    return new Session(dataSource, connection);
  }

  /** Releases the connection, then invalidates. In that order a slow cache holds up no other statement. */
  release({ dataSource, connection, changes, mustClose }: Session): Promise<void> {
    if (mustClose) dataSource.pool.retire(connection);
    else dataSource.pool.release(connection);
    return this.context.invalidator.invalidate(dataSource, changes);
  }
}

function strayTransaction(): UnstaleError {
  return new UnstaleError(
    'TRANSACTION_LEFT_OPEN',
    'The statement left a transaction open on a connection that others share, so it was rolled back. ' +
      'Use db.transaction().',
  );
}

async function endStrayTransaction(session: Session): Promise<void> {
  session.depth = 1;
  await session.rollback();
}
