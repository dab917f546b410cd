import { UnstaleError } from '@unstale/core';
import type { Link } from '../connections/link.js';
import type { Route } from '../connections/router.js';
import { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import { hasCode, InvalidationError } from '../errors.js';
import { OpenTransaction } from './open-transaction.js';
import type { Scope, SessionWork } from './scope.js';

/** The scope of the database itself: each statement borrows a connection and commits by itself. */
export class Autocommit implements Scope {
  readonly inTransaction = false;

  constructor(readonly context: Context) {}

  admit<Result>(call: (scope: Scope) => Promise<Result>): Promise<Result> {
    return this.context.activity.track(() => call(this));
  }

  async use<Result>(route: Route, work: SessionWork<Result>, mayRetry = true): Promise<Result> {
    const session = await this.borrow(route.link);
    let result;
    try {
      result = await work(session);
      if (session.connection.raw.inTransaction) throw strayTransaction();
    } catch (error) {
      const lost = session.connection.broken;
      if (session.connection.raw.inTransaction) await endStrayTransaction(session);
      await this.giveBack(session).catch(this.context.invalidator.report);
      if (lost) this.context.invalidator.repeatLater(session.link, session.changes);
      // As long as no write was sent, nothing can happen twice.
      if (mayRetry && hasCode(error, 'CONNECTION_LOST') && !session.changes.tables) return this.use(route, work, false);
      throw error;
    }
    try {
      await this.giveBack(session);
    } catch (cause) {
      throw new InvalidationError(result, cause);
    }
    return result;
  }

  inspect<Result>(route: Route, work: SessionWork<Result>): Promise<Result> {
    return this.use(route, work);
  }

  transaction<Result>(work: (scope: Scope) => Result | PromiseLike<Result>): Promise<Result> {
    return new OpenTransaction(this).run(work);
  }

  afterwards(work: (scope: Scope) => Promise<void>): Promise<void> {
    return work(this);
  }

  async borrow(link: Link): Promise<Session> {
    const connection =
      link.pool.takeIdle() ?? (await (this.context.ambient.holderOf(link)?.queueBehind(link) ?? link.pool.acquire()));
    return new Session(link, connection);
  }

  /** The connection returns first, so that a slow cache holds up no other statement. */
  giveBack({ link, connection, changes, spent }: Session): Promise<void> {
    if (spent) link.pool.retire(connection);
    else link.pool.release(connection);
    return this.context.invalidator.invalidate(link, changes);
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
