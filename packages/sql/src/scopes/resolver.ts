import type { DialectName } from '../dialects/dialect.js';
import type { Schema } from '../schema/schema.js';
import type { ColumnReference, Window } from '../syntax/index.js';
import type { ResolvedColumn, Scopes } from './scope.js';

/** The scope pass's result while it is being filled. */
export class Resolver implements Scopes {
  readonly columns: Scopes['columns'] = new Map();
  readonly aliases: Scopes['aliases'] = new Map();
  readonly sources: Scopes['sources'] = new Map();
  readonly shapes: Scopes['shapes'] = new Map();
  readonly conditions: Scopes['conditions'] = new Map();
  readonly recursive: Scopes['recursive'] = new Set();
  /** Windows may use any alias of their query, so they wait until it has been read. Absent outside a query. */
  waitingWindows: Window[] | undefined;

  constructor(
    readonly dialect: DialectName,
    readonly schema: Schema | undefined,
  ) {}

  /** A node for a column that the text does not spell out, as behind `*`. */
  referenceTo(resolved: ResolvedColumn): ColumnReference {
    const node: ColumnReference = { kind: 'column', table: resolved.source.name, name: resolved.column.name };
    this.columns.set(node, resolved);
    return node;
  }
}
