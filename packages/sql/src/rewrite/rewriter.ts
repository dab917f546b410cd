import type { Bindings } from '../compile/bindings.js';
import type { ParameterKind } from '../compile/compiled-statement.js';
import type { TranslationContext } from '../dialects/dialect.js';
import { unsupported } from '../errors.js';
import type { Schema } from '../schema/schema.js';
import { Resolver } from '../scopes/resolver.js';
import type { ResolvedColumn } from '../scopes/scope.js';
import type { Select } from '../syntax/index.js';
import { Types } from '../types/types.js';
import type { Grouping } from './queries/grouping.js';
import type { Value } from './values/value.js';

/** Where the rewriting stands. Each field holds for a part of the statement only. */
export interface Place {
  /** The innermost SELECT. */
  readonly select?: Select;
  /** The grouped queries in whose result we are, so that their columns have one value for each group. */
  readonly groupings: readonly Grouping[];
  /** Gives a value that stands in for a column, as an earlier assignment does in an UPDATE. */
  readonly substitute?: (column: ResolvedColumn) => Value | undefined;
  /** Gives `VALUES(column)`. */
  readonly inserted?: (column: string) => Value;
  /** SQLite: only rows on one side of `isUnfolded` are being read from this column's table. */
  readonly partition?: ResolvedColumn & { readonly folded: boolean };
  readonly unqualified?: boolean;
}

/** What the last pass works with: the results of the scope and type passes, for SQLite or PostgreSQL. */
export class Rewriter {
  readonly dialect: 'sqlite' | 'postgres';
  readonly isSqlite: boolean;
  readonly schema: Schema | undefined;
  readonly bindings: Bindings;
  readonly kinds: readonly (ParameterKind | undefined)[];
  readonly scopes: Resolver;
  readonly types: Types;
  place: Place = { groupings: [] };
  /** Set once a conversion has used today's date. */
  readsClock = false;

  constructor({ dialect, schema, bindings, kinds }: TranslationContext) {
    this.isSqlite = dialect === 'sqlite';
    this.dialect = this.isSqlite ? 'sqlite' : 'postgres';
    this.schema = schema;
    this.bindings = bindings;
    this.kinds = kinds;
    this.scopes = new Resolver(dialect, schema);
    this.types = new Types(this.scopes, kinds);
  }

  within<Result>(change: Partial<Place>, work: () => Result): Result {
    const outer = this.place;
    const { select, groupings, substitute, inserted, partition, unqualified } = outer;
    this.place = Object.assign({ select, groupings, substitute, inserted, partition, unqualified }, change);
    const result = work();
    this.place = outer;
    return result;
  }

  quote(text: string): string {
    const quoted = `'${text.includes("'") ? text.replaceAll("'", "''") : text}'`;
    if (text.includes('\0')) {
      if (!this.isSqlite) this.refuse('Text with a NUL character', 'Store it in a binary column.');
      return `CAST(x'${Buffer.from(text).toString('hex')}' AS TEXT)`;
    }
    // An E string means the same whatever standard_conforming_strings says.
    return !this.isSqlite && text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
  }

  refuse(construct: string, advice?: string): never {
    throw unsupported(construct, this.dialect, advice);
  }
}

export function quoteName(name: string): string {
  return `"${name.includes('"') ? name.replaceAll('"', '""') : name}"`;
}
