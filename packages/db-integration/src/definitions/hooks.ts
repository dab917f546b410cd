import type { Awaitable, BoundQuery, Content, Label, PageContext, Row, WriteAction } from './common.js';

export interface PermitContext extends PageContext {
  /** What the visitor wants to do. */
  readonly action: 'view' | WriteAction;
  /** The stored record, when one is edited or deleted. */
  readonly record?: Row;
}

export interface WriteContext extends PermitContext {
  /** The kind of write. */
  readonly action: WriteAction;
}

export interface WriteResult {
  /** The value of the record's key, or of the key's first column. */
  readonly id: unknown;
  /** The record as written, with its key. */
  readonly values: Row;
}

export interface Pager {
  /** The current page, counted from 1. */
  readonly page: number;
  /** The number of pages. */
  readonly pageCount: number;
  /** The number of rows on all pages together. */
  readonly total: number;
  /** Returns a page's address, with the current search and sorting. */
  readonly pageUrl: (page: number) => string;
  /** The built-in pager. */
  readonly standard: Content;
}

/** Hooks of the application run first, then the query's own. They run for every request. */
export interface Hooks {
  /**
   * Decides whether the action is allowed. Anything but `true` refuses it. It cannot allow what `authorize` refuses.
   */
  permit?(context: PermitContext): Awaitable<boolean>;
  /** Returns a message for each field that is wrong, by field name. Passwords are still in clear text. */
  validate?(values: Row, context: WriteContext): Awaitable<Readonly<Record<string, Label | undefined>> | void>;
  /** Returns the values to write, or nothing to keep them. Passwords are already hashed. */
  beforeSave?(values: Row, context: WriteContext): Awaitable<Row | void>;
  /** Returns the values to show, or nothing to keep them. Called for a form, and for each row of a select. */
  beforeShow?(values: Row, context: PermitContext): Awaitable<Row | void>;
  /** Returns the select to run, before sorting and paging are added, or nothing to keep it. It must not write. */
  beforeQuery?(query: BoundQuery, context: PageContext): Awaitable<BoundQuery | void>;
  /** Called after a write. The write has taken effect, so a failure here goes to `onError` and not to the visitor. */
  afterWrite?(result: WriteResult, context: WriteContext): unknown;
  /** Returns markup that replaces the built-in pager. It cannot be async. */
  pager?(pager: Pager, context: PageContext): Content;
}
