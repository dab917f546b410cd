import type { Bindings } from '../compile/bindings.js';
import type { ParameterKind } from '../compile/compiled-statement.js';
import { byEngine, type PerEngine } from '../dialects/by-engine.js';
import type { TranslationContext } from '../dialects/dialect.js';
import { unsupported } from '../errors.js';
import { Use, type Uses } from '../fragments/uses.js';
import type { Schema } from '../schema/schema.js';
import { Resolver } from '../scopes/resolver.js';
import type { ResolvedColumn } from '../scopes/scope.js';
import type { Expression, Query, Select } from '../syntax/index.js';
import { Types } from '../types/types.js';
import type { ValueType } from '../types/value-type.js';
import type { Engine } from './engines/engine.js';
import { renderCall } from './expressions/call.js';
import { rewrite } from './expressions/expression.js';
import type { Grouping } from './queries/grouping.js';
import { type QueryOptions, rewriteQuery } from './queries/query.js';
import { convert } from './values/convert.js';
import type { Value } from './values/value.js';

/** Which part of the statement is being rewritten. `Rewriter.within` changes it for that part only. */
export interface Place {
  /** The innermost SELECT. */
  readonly select?: Select;
  /** The enclosing grouped queries. Their columns must be translated to one value for each group. */
  readonly groupings: readonly Grouping[];
  /** Gives a value that stands in for a column, as an earlier assignment does in an UPDATE. */
  readonly substitute?: (column: ResolvedColumn) => Value | undefined;
  /** Gives `VALUES(column)`. */
  readonly inserted?: (column: string) => Value;
  /** Set while reading only the rows whose index key for this column is exact (`folded`), or only the others. */
  readonly partition?: ResolvedColumn & { readonly folded: boolean };
  readonly unqualified?: boolean;
}

/**
 * The state of the last pass: the engine that it writes for, and the results of the scope and type passes. The pass
 * recurses through `expression`, `query`, `call` and `convert`, so that its files need not import each other in a circle.
 */
export class Rewriter {
  readonly engine: Engine;
  readonly schema: Schema | undefined;
  readonly bindings: Bindings;
  readonly kinds: readonly (ParameterKind | undefined)[];
  readonly strict: boolean;
  readonly keepsZeroIds: boolean;
  readonly scopes: Resolver;
  readonly types: Types;
  place: Place = { groupings: [] };
  /** See `CompiledStatement.unusedIndexes`. */
  readonly unusedIndexes = new Set<string>();
  /** The SQL of the comparisons that `computeJoinKeys` has taken over. */
  readonly joinsByKey = new Map<Expression, string>();
  /** Set once a conversion has used today's date. */
  readsClock = false;
  /** What the operands of the expression being rewritten use, so far. `rewrite` keeps it. */
  operandUses: Uses = Use.nothing;

  constructor(
    engine: Engine,
    { schema, bindings, kinds, strict = true, keepsZeroIds = false }: Omit<TranslationContext, 'dialect'>,
  ) {
    this.engine = engine;
    this.schema = schema;
    this.bindings = bindings;
    this.kinds = kinds;
    this.strict = strict;
    this.keepsZeroIds = keepsZeroIds;
    this.scopes = new Resolver(engine.name, schema);
    this.types = new Types(this.scopes, kinds);
  }

  expression(node: Expression): Value {
    return rewrite(this, node);
  }

  query(node: Query, options?: QueryOptions): string {
    return rewriteQuery(this, node, options);
  }

  /** Calls a function of the table on values that are already translated. */
  call(name: string, args: readonly Value[]): Value {
    return renderCall(this, name, args);
  }

  /** Converts as MySQL does. */
  convert(value: Value, to: ValueType): Value {
    return convert(this, value, to);
  }

  within<Result>(change: Partial<Place>, work: () => Result): Result {
    const outer = this.place;
    const { select, groupings, substitute, inserted, partition, unqualified } = outer;
    this.place = Object.assign({ select, groupings, substitute, inserted, partition, unqualified }, change);
    const result = work();
    this.place = outer;
    return result;
  }

  /** For a difference of strategy. Every engine needs a branch. */
  choose<Result>(branches: PerEngine<() => Result>): Result {
    return byEngine(this.engine.name, branches);
  }

  quote(text: string): string {
    return this.engine.literals.string(text);
  }

  refuse(construct: string, advice?: string): never {
    throw unsupported(construct, this.engine.name, advice);
  }
}
