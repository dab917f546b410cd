import type { Awaitable, BoundQuery, Content, Label, PageContext, Row, WriteAction } from './common.js';

export interface PermitContext extends PageContext {
  readonly action: 'view' | WriteAction;
  /** The stored record, when one is edited or deleted. */
  readonly record?: Row;
}

export interface WriteContext extends PermitContext {
  readonly action: WriteAction;
}

export interface WriteResult {
  /** The value of the record's key, or of the key's first column. */
  readonly id: unknown;
  /** The record as written, with its key. */
  readonly values: Row;
}

export interface Pager {
  readonly page: number;
  readonly pageCount: number;
  readonly total: number;
  readonly pageUrl: (page: number) => string;
  /** The built-in pager. */
  readonly standard: Content;
}

/** Hooks of the application run first, then the query's own. They run for every request, also for a cached page. */
export interface Hooks {
  /** Anything but `true` refuses. It can only narrow what `authorize` allows. */
  permit?(context: PermitContext): Awaitable<boolean>;
  /** Gives a message for each field that is wrong. Passwords are still in clear text. */
  validate?(values: Row, context: WriteContext): Awaitable<Readonly<Record<string, Label | undefined>> | void>;
  /** Gives the values to write. Passwords are already hashed. */
  beforeSave?(values: Row, context: WriteContext): Awaitable<Row | void>;
  /** Gives the values to show, for a form and for each row of a select. */
  beforeShow?(values: Row, context: PermitContext): Awaitable<Row | void>;
  /** Gives the select to run, before sorting and paging. It still cannot write. */
  beforeQuery?(query: BoundQuery, context: PageContext): Awaitable<BoundQuery | void>;
  /** The write has happened, so a failure here goes to `onError` and not to the visitor. */
  afterWrite?(result: WriteResult, context: WriteContext): unknown;
  pager?(pager: Pager, context: PageContext): Content;
}
