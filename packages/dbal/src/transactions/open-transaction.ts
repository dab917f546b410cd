import { messageOf, UnstaleError } from '@unstale/core';
import type { Connection } from '../connections/connection.js';
import type { Link } from '../connections/link.js';
import { type Route, spanError } from '../connections/router.js';
import type { Session } from '../connections/session.js';
import { hasCode, InvalidationError, sentence } from '../errors.js';
import type { Autocommit } from './autocommit.js';
import type { Scope, SessionWork } from './scope.js';
import { TransactionScope } from './transaction-scope.js';

/** How long a transaction may stand still while a statement from its own callback waits for its connection. */
const STUCK_AFTER_MS = 1000;

/** One transaction with all its savepoints: the connection that it holds, and what follows its end. */
export class OpenTransaction {
  session: Session | undefined;
  readonly deferred: ((scope: Scope) => Promise<void>)[] = [];
  #route: Route | undefined;
  #lastFailure: unknown;
  #rolledBackByEngine = false;
  #steps = 0;
  #working = false;
  #ended = false;

  constructor(readonly outer: Autocommit) {}

  async run<Result>(work: (scope: Scope) => Result | PromiseLike<Result>): Promise<Result> {
    const { router, invalidator } = this.outer.context;
    let result;
    try {
      // With several databases, the first statement decides which one the transaction is on.
      if (router.links.size === 1) await this.#begin(router.onlyRoute!);
      const watched = [...router.links.values()].some(({ size }) => size === 1);
      result = await new TransactionScope(this, undefined).run(work, watched);
    } catch (error) {
      const { session } = this;
      if (session?.connection.broken) invalidator.repeatLater(session.link, session.changes);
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
  async use<Result>(depth: number, route: Route, work: SessionWork<Result>): Promise<Result> {
    if (!this.session && route.anywhere) return this.outer.use(route, work);
    const session = this.session ?? (await this.#begin(route));
    if (route.link !== session.link && !route.anywhere) throw spanError('transaction', [this.#route!, route]);
    this.#checkUsable(session);
    this.#working = true;
    try {
      while (session.depth < depth) await session.begin();
      return await work(session);
    } catch (error) {
      this.#lastFailure = error;
      this.#rolledBackByEngine ||= hasCode(error, 'DEADLOCK') && session.connection.raw.inTransaction === undefined;
      throw error;
    } finally {
      this.#working = false;
      this.#steps++;
    }
  }

  async commit(depth: number): Promise<void> {
    if (this.session) this.#checkUsable(this.session);
    if (this.session?.depth === depth) await this.session.commit();
  }

  async rollback(depth: number): Promise<void> {
    const { session } = this;
    if (session?.depth !== depth) return;
    const undone = await session.rollback();
    // Work that may change the schema, such as a procedure, may also have committed and begun again.
    if (undone && depth === 1 && !session.changes.schema) session.changes.clear();
  }

  /** Whether nobody else can have a connection of this link until the transaction ends. */
  blocks(link: Link): boolean {
    return !this.#ended && this.session?.link === link && link.size === 1;
  }

  /**
   * Waits for the connection that this transaction holds, for a statement from within its callback. One that the
   * callback merely started runs after the commit. One that it awaits never would.
   */
  async queueBehind(link: Link): Promise<Connection> {
    let fail: ((error: unknown) => void) | undefined;
    const turn = link.pool.acquire((giveUp) => (fail = giveUp));
    while (!this.#ended) {
      const steps = this.#steps;
      const pause = new Promise<void>((resolve) => link.clock.setTimer(resolve, STUCK_AFTER_MS));
      if (await Promise.race([turn, pause])) break;
      if (this.#ended || this.#working || this.#steps !== steps) continue;
      if (!this.outer.context.ambient.isAwaitedBy(this)) continue;
      const message =
        '"db" was used inside its own transaction, which holds the only connection, so each waits for the other. ' +
        'Use the "tx" that the callback is given.';
      fail?.(new UnstaleError('TRANSACTION_DEADLOCK', message));
      break;
    }
    return turn;
  }

  async #begin(route: Route, mayRetry = true): Promise<Session> {
    const session = await this.outer.borrow(route.link);
    try {
      await session.begin();
    } catch (error) {
      await this.outer.giveBack(session);
      if (mayRetry && hasCode(error, 'CONNECTION_LOST')) return this.#begin(route, false);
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
    const { session, outer } = this;
    if (session && session.watch !== session.link.watch) session.link.watch.forget();
    const outcomes = await Promise.allSettled([
      session && outer.giveBack(session),
      ...this.deferred.map((work) => work(outer)),
    ]);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
}
