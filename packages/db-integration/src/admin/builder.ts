import type { Awaitable, Content } from '../definitions/common.js';
import type { QueryDefinition } from '../definitions/queries.js';
import { invalidDefinition } from '../errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedQuery } from '../saved/saved-query.js';
import type { TableSchema } from '../tables.js';
import { type Option, plainOptions } from '../views/controls.js';
import type { Draft } from './draft.js';

/** The draft that is being edited, with the tables and saved queries that it may refer to. */
export interface BuilderContext {
  readonly ctx: RequestContext;
  readonly draft: Draft;
  /** The connection's name, or `undefined` for the default one. */
  readonly connection?: string;
  readonly tables: readonly TableSchema[];
  readonly queries: ReadonlyMap<string, SavedQuery>;
}

/** The editor for one type of saved query. */
export interface Builder<Query extends SavedQuery = SavedQuery> {
  readonly noun: string;
  renderChoices(context: BuilderContext): Awaitable<Content>;
  /**
   * Turns the draft into a definition. If it is incomplete, throws an error that tells the administrator what to add.
   */
  define(context: BuilderContext): Awaitable<QueryDefinition>;
  /** Runs the query the way its page does, so a query whose preview works also works once saved. */
  preview(context: BuilderContext, query: Query): Promise<Content>;
}

export const queryOptions = ({ queries }: BuilderContext, test: (query: SavedQuery) => boolean): Option[] =>
  plainOptions([...queries.values()].filter(test).map((query) => query.name));

export const tableOptions = ({ tables }: BuilderContext): Option[] => plainOptions(tables.map((table) => table.name));

export const chosenTable = ({ tables, draft }: BuilderContext): TableSchema | undefined =>
  tables.find((table) => table.name === draft.values.table);

export function requireValue<Value>(value: Value | undefined, advice: string): Value {
  if (value === undefined) throw invalidDefinition(advice);
  return value;
}
