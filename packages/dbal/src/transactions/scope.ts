import type { Route } from '../connections/router.js';
import type { Session } from '../connections/session.js';

export type SessionWork<Result> = (session: Session) => Promise<Result>;

/** Where statements run: each on a connection of its own, or all in one transaction. */
export interface Scope {
  readonly inTransaction: boolean;
  /** Every call of the public API passes through here, and is refused once the scope has ended. */
  admit<Result>(call: (scope: Scope) => Promise<Result>): Promise<Result>;
  /** Lends a session, and sees to the invalidation of whatever is changed through it. */
  use<Result>(route: Route, work: SessionWork<Result>): Promise<Result>;
  /** Like `use`, for work that only looks at the schema and so ties no transaction to the connection. */
  inspect<Result>(route: Route, work: SessionWork<Result>): Promise<Result>;
  transaction<Result>(work: (scope: Scope) => Result | PromiseLike<Result>): Promise<Result>;
  /** Runs `work` outside any transaction: now, or when this one has ended. */
  afterwards(work: (scope: Scope) => Promise<void>): Promise<void>;
}
