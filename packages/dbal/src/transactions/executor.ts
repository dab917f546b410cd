import type { TrackedTransaction } from '@unstale/core';
import type { Route } from '../connections/router.js';
import type { Session } from '../connections/session.js';

export type SessionWork<Result> = (session: Session) => Promise<Result>;

/** Decides which connection a statement runs on: any from the pool (`db`), or that of a transaction (`tx`). */
export interface Executor {
  readonly inTransaction: boolean;
  /** Its transaction, as loaders see it. */
  readonly tracked?: TrackedTransaction;
  /** Whether a plain read may skip `runCall` and `withSession`, and take an idle connection from the pool itself. */
  readonly allowsFastRead: boolean;
  /** Wraps each public call that uses the database, except a fast read. Rejects once the `db` or `tx` has ended. */
  runCall<Result>(call: (executor: Executor) => Promise<Result>): Promise<Result>;
  /** Gives `work` a session. What it changes is invalidated once it is committed. */
  withSession<Result>(route: Route, work: SessionWork<Result>): Promise<Result>;
  /** Like `withSession`, for work that only reads the schema. It does not bind a transaction to that database. */
  inspectSchema<Result>(route: Route, work: SessionWork<Result>): Promise<Result>;
  transaction<Result>(work: (executor: Executor) => Result | PromiseLike<Result>): Promise<Result>;
  /** Runs `work` outside any transaction: now, or when this one has ended. */
  outsideTransaction(work: (executor: Executor) => Promise<void>): Promise<void>;
}
