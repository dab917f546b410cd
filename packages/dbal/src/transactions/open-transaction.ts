import { activeLoad, messageOf, type TrackedTransaction, trackTransaction, UnstaleError } from '@unstale/core';
import type { Connection } from '../connections/connection.js';
import type { DataSource } from '../connections/data-source.js';
import { type Route, spanError } from '../connections/router.js';
import type { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import { hasCode, InvalidationError, sentence } from '../errors.js';
import { mayRetryOnNewConnection } from '../retry-rules.js';
import type { Autocommit } from './autocommit.js';
import type { Executor, SessionWork } from './executor.js';
import { TransactionExecutor } from './transaction-executor.js';

/** How long a transaction must be idle, while a statement from its callback waits, before we test for a deadlock. */
const STUCK_AFTER_MS = 1000;

/** One transaction with all its savepoints: the session that it holds, and the work that is deferred until it ends. */
export class OpenTransaction {
  session: Session | undefined;
  /** Set before the transaction begins. */
  tracked!: TrackedTransaction;
  readonly deferred: ((executor: Executor) => Promise<void>)[] = [];
  #route: Route | undefined;
  #lastFailure: unknown;
  #rolledBackByEngine = false;
  #statementsRun = 0;
  #statementRunning = false;
  #ended = false;

  constructor(
    readonly context: Context,
    readonly autocommit: Autocommit,
  ) {}

  async run<Result>(work: (executor: Executor) => Result | PromiseLike<Result>): Promise<Result> {
    const { router, invalidator } = this.context;
    const tracked = trackTransaction(activeLoad(), invalidator.caches);
    this.tracked = tracked instanceof Promise ? await tracked : tracked;
    let result;
    try {
      // With several databases, the first statement decides which one the transaction is on.
      if (router.dataSources.size === 1) await this.#begin(router.onlyRoute!);
      const trackCallers = [...router.dataSources.values()].some(({ poolSize }) => poolSize === 1);
      result = await new TransactionExecutor(this, undefined).run(work, trackCallers);
    } catch (error) {
      const { session } = this;
      if (session?.connection.broken) invalidator.repeatLater(session.dataSource, session.changes);
      await this.#end().catch(invalidator.report);
      if (!(error instanceof InvalidationError)) throw error;
      // Passed on as it is, it would tell the caller that this transaction was committed.
      const message = 'The transaction was rolled back, as a write outside it failed to invalidate. That write stands.';
      throw new UnstaleError('TRANSACTION_ABORTED', message, { cause: error });
    }
    await this.#end().catch((cause) => Promise.reject(new InvalidationError(result, cause)));
    return result;
  }

  /** `depth` is 1 for the transaction itself, and one more for each savepoint. */
  async withSession<Result>(depth: number, route: Route, work: SessionWork<Result>): Promise<Result> {
    if (!this.session && route.anywhere) return this.autocommit.withSession(route, work);
    const session = this.session ?? (await this.#begin(route));
    if (route.dataSource !== session.dataSource && !route.anywhere)
      throw spanError('transaction', [this.#route!, route]);
    this.#checkUsable(session);
    this.#statementRunning = true;
    try {
      while (session.depth < depth) await session.begin();
      return await work(session);
    } catch (error) {
      this.#lastFailure = error;
      this.#rolledBackByEngine ||= hasCode(error, 'DEADLOCK') && session.connection.raw.inTransaction === undefined;
      throw error;
    } finally {
      this.#statementRunning = false;
      this.#statementsRun++;
    }
  }

  async commit(depth: number): Promise<void> {
    if (this.session) this.#checkUsable(this.session);
    if (this.session?.depth === depth) await this.session.commit();
    if (depth === 1) this.tracked.committed = true;
  }

  async rollback(depth: number): Promise<void> {
    const { session } = this;
    // Also for a savepoint: a loader may hold rows that were written within it.
    this.tracked.rolledBack = true;
    if (session?.depth !== depth) return;
    const undone = await session.rollback();
    // Work that may change the schema, such as a procedure, may also have committed and begun again.
    if (undone && depth === 1 && !session.changes.schema) session.changes.clear();
  }

  /** Whether it holds the only connection to this database. */
  holdsOnlyConnection(dataSource: DataSource): boolean {
    return !this.#ended && this.session?.dataSource === dataSource && dataSource.poolSize === 1;
  }

  /**
   * Gets a connection for a `db` statement from this transaction's own callback. If the callback merely started the
   * statement, it runs after the commit. If the callback awaits it, it fails with TRANSACTION_DEADLOCK.
   */
  async acquireFromCallback(dataSource: DataSource): Promise<Connection> {
    let fail: ((error: unknown) => void) | undefined;
    const turn = dataSource.pool.acquire((cancel) => (fail = cancel));
    while (!this.#ended) {
      const statementsRun = this.#statementsRun;
      const pause = new Promise<void>((resolve) => dataSource.clock.setTimer(resolve, STUCK_AFTER_MS));
      if (await Promise.race([turn, pause])) break;
      if (this.#ended || this.#statementRunning || this.#statementsRun !== statementsRun) continue;
      if (!this.context.callerTransactions.isAwaitedBy(this)) continue;
      const message =
        '"db" was used inside its own transaction, which holds the only connection, so each waits for the other. ' +
        'Use the "tx" that the callback is given.';
      fail?.(new UnstaleError('TRANSACTION_DEADLOCK', message));
      break;
    }
    return turn;
  }

  async #begin(route: Route, mayRetry = true): Promise<Session> {
    const session = await this.autocommit.borrow(route.dataSource);
    try {
      await session.begin();
    } catch (error) {
      await this.autocommit.release(session);
      if (mayRetry && mayRetryOnNewConnection(error)) return this.#begin(route, false);
      throw error;
    }
    this.#route = route;
    return (this.session = session);
  }

  #checkUsable(session: Session): void {
    if (session.usable && !this.#rolledBackByEngine) return;
    const cause = this.#lastFailure;
    const message = session.connection.broken
      ? 'This transaction lost its connection, and was rolled back. Run it again.'
      : `The engine has ended this transaction${cause ? `, after: ${sentence(messageOf(cause))}` : '.'} ` +
        'To carry on after a statement that may fail, run it in a nested tx.transaction().';
    throw new UnstaleError('TRANSACTION_ABORTED', message, { cause });
  }

  async #end(): Promise<void> {
    this.#ended = true;
    const { session, autocommit } = this;
    if (session?.hasOwnSchema) session.dataSource.schemaTracker.reloadNextTime();
    const outcomes = await Promise.allSettled([
      session && autocommit.release(session),
      ...this.deferred.map((work) => work(autocommit)),
    ]);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
}
