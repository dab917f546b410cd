import { invalid } from '../errors.js';
import type { ColumnReference, Expression, Window } from '../syntax/index.js';
import { sameName, type Renaming } from './names.js';

/** The columns of a table or a query. `open` means that there may be more, because there is no schema. */
export interface ColumnSet {
  readonly columns: readonly Renaming[];
  readonly open: boolean;
}

/** A table in FROM. `logical` is the qualifier that the query uses for its columns, and `physical` the one to print. */
export interface MappedSource extends ColumnSet, Renaming {}

export interface Field extends Renaming {
  readonly source: MappedSource;
}

export interface Relation {
  readonly sources: readonly MappedSource[];
  /** What `*` and bare names see, in order: a column that USING joins on is here once. */
  readonly fields: readonly Field[];
  /** It has a USING or NATURAL join that became ON, so the engine's `*` would repeat columns. */
  readonly merged?: boolean;
}

/**
 * The names that the mapping can see at one place in a statement. Unlike `Scope`, which resolves the database's names
 * after mapping, it keeps both names of everything, and leaves unknown names alone.
 */
export interface MappingContext {
  readonly relation: Relation;
  readonly commonTables: readonly (ColumnSet & Renaming)[];
  /** Resolves an unqualified name against the select list, in the clauses that may use its aliases. */
  readonly output?: (node: ColumnReference) => Expression | undefined;
  /** Maps a window of the query, which sees the whole select list. */
  readonly window?: (window: Window) => Window;
  readonly outer?: MappingContext;
}

export const NO_RELATION: Relation = { sources: [], fields: [] };

export function relationOf(source: MappedSource): Relation {
  return { sources: [source], fields: source.columns.map((column) => ({ ...column, source })) };
}

export function findField(relation: Relation, name: string): Field | undefined {
  const [field, duplicate] = relation.fields.filter(({ logical }) => sameName(logical, name));
  if (field && duplicate && duplicate.source !== field.source) {
    throw invalid(
      `The column "${name}" is in both "${field.source.logical}" and "${duplicate.source.logical}". Qualify it.`,
    );
  }
  return field;
}

export function findSource(context: MappingContext | undefined, name: string): MappedSource | undefined {
  return (
    context &&
    (context.relation.sources.find(({ logical }) => sameName(logical, name)) ?? findSource(context.outer, name))
  );
}

export function referenceTo({ source, physical }: Field): ColumnReference {
  return { kind: 'column', table: source.physical, name: physical };
}
