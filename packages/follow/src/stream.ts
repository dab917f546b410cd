import type { Clock } from '@unstale/core';
import type { PendingTags } from '@unstale/invalidation';
import type { UnfollowedTable } from './api.js';

/** What some transactions changed. */
export interface Changes extends PendingTags {
  readonly schema: boolean;
  /** After DDL, everything is flushed and every process checks the schema. */
  addSchema(): void;
}

/** Identifies a transaction to the stream that reported it. */
export type CommitId = number | string;

/** Whom a stream reports to. */
export interface StreamListener {
  /** The database's tag. */
  readonly tag: string;
  readonly clock: Clock;
  newChanges(): Changes;
  /** With `ids`, the transactions are in the log, but other sessions may not see them yet. */
  commit(changes: Changes, ids?: readonly CommitId[]): void;
  /** Changes may have been lost. The stream is then closed and not used again. */
  readonly fail: (error: unknown) => void;
}

/** One unbroken run of a database's changes. */
export interface ChangeStream {
  /** Changes only together with a report of DDL. */
  readonly unfollowed: readonly UnfollowedTable[];
  /** Every later commit will be reported. Gives the earlier ones that other sessions may not see yet. */
  open(): Promise<readonly CommitId[]>;
  /** Resolves once all that was committed before the call has been reported, DDL included. */
  catchUp(): Promise<void>;
  /** Gives a test for whether a transaction shows in every query from now on. */
  visibility(): Promise<(id: CommitId) => boolean>;
  /** May be called at any time, also during `open`. It never fails. */
  close(): Promise<void>;
}

export type OpenStream = (listener: StreamListener) => ChangeStream;

/** Where one database's changes come from. */
export interface ChangeSource {
  /** Tells the database from one of the same name on another server. Those share their tags, but not a follower. */
  readonly server: string;
  readonly openStream: OpenStream;
}

export function reportSchemaChange(listener: StreamListener, ids?: readonly CommitId[]): void {
  const changes = listener.newChanges();
  changes.addSchema();
  listener.commit(changes, ids);
}
