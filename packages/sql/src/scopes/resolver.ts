import type { DialectName } from '../dialects/dialect.js';
import type { Schema } from '../schema/schema.js';
import type { ColumnReference, Query, Window } from '../syntax/index.js';
import { resolveQuery } from './resolve-query.js';
import type { ResolvedColumn, Scope, Scopes } from './scope.js';

/** Collects the results of name resolution. */
export class Resolver implements Scopes {
  readonly columns: Scopes['columns'] = new Map();
  readonly aliases: Scopes['aliases'] = new Map();
  readonly sources: Scopes['sources'] = new Map();
  readonly shapes: Scopes['shapes'] = new Map();
  readonly conditions: Scopes['conditions'] = new Map();
  readonly recursive: Scopes['recursive'] = new Set();
  /**
   * Windows may use any alias of their query, so they are resolved after its select list. Undefined outside a query.
   */
  waitingWindows: Window[] | undefined;

  constructor(
    readonly dialect: DialectName,
    readonly schema: Schema | undefined,
  ) {}

  /** Expressions and FROM clauses recurse through this method, so that their files need not import `resolveQuery`. */
  resolveSubquery(query: Query, outer: Scope): void {
    resolveQuery(this, query, outer);
  }

  /** Creates a resolved reference to a column that the statement does not name, such as one that `*` expands to. */
  referenceTo(resolved: ResolvedColumn): ColumnReference {
    const node: ColumnReference = { kind: 'column', table: resolved.source.name, name: resolved.column.name };
    this.columns.set(node, resolved);
    return node;
  }
}
