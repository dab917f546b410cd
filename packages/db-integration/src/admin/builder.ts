import type { Content } from '../definitions/common.js';
import type { QueryDefinition } from '../definitions/queries.js';
import { invalidDefinition } from '../errors.js';
import type { Visit } from '../http/visit.js';
import type { SavedQuery } from '../saved/saved-query.js';
import type { TableSchema } from '../tables.js';
import { type Option, plainOptions } from '../views/controls.js';
import type { Draft } from './draft.js';

/** A draft, and all that it can refer to. */
export interface Workbench {
  readonly visit: Visit;
  readonly draft: Draft;
  /** Set when it is not the default one. */
  readonly connection?: string;
  readonly tables: readonly TableSchema[];
  readonly queries: ReadonlyMap<string, SavedQuery>;
}

/** The editor for one type of saved query. */
export interface Builder<Query extends SavedQuery = SavedQuery> {
  readonly noun: string;
  renderChoices(bench: Workbench): Content;
  /** Throws a message for the administrator while the draft is incomplete. */
  define(bench: Workbench): QueryDefinition;
  /** Runs the query as its page would, so what previews also works when saved. */
  preview(bench: Workbench, query: Query): Promise<Content>;
}

export const queryOptions = ({ queries }: Workbench, test: (query: SavedQuery) => boolean): Option[] =>
  plainOptions([...queries.values()].filter(test).map((query) => query.name));

export const tableOptions = ({ tables }: Workbench): Option[] => plainOptions(tables.map((table) => table.name));

export const chosenTable = ({ tables, draft }: Workbench): TableSchema | undefined =>
  tables.find((table) => table.name === draft.values.table);

export function need<Value>(value: Value | undefined, advice: string): Value {
  if (value === undefined) throw invalidDefinition(advice);
  return value;
}
