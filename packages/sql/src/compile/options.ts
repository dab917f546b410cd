import type { DialectName } from '../dialects/dialect.js';
import type { Schema } from '../schema/schema.js';
import type { ParameterKind } from './compiled-statement.js';

/** Renames tables and columns. Each key is the table name that queries use. */
export type Mapping = Readonly<
  Record<
    string,
    {
      /** The table's name in the database. The default is the name that queries use. */
      readonly table?: string;
      /** The database's name for each column, by the name that queries use. Other columns keep their names. */
      readonly columns?: Readonly<Record<string, string>>;
    }
  >
>;

export interface CompileOptions {
  readonly dialect: DialectName;
  readonly mapping?: Mapping;
  /** Without it, columns have no known types, and what needs their types or keys is approximate or refused. */
  readonly schema?: Schema;
  /** With `'engine'`, a text column is compared by its own rules, so that an index which others made serves. */
  readonly collation?: 'mysql' | 'engine';
  /** With `false`, a write adjusts a value that does not fit its column, as MySQL does outside its strict modes. */
  readonly strict?: boolean;
  /** With `true`, only NULL asks for the next id and 0 is stored, as under NO_AUTO_VALUE_ON_ZERO. */
  readonly keepsZeroIds?: boolean;
  /** The database's name, which SHOW TABLES puts in the name of its column. */
  readonly database?: string;
  /** By position, or by name without the colon. `zip = ?` means one thing for 1067 and another for '1067'. */
  readonly parameterKinds?: readonly (ParameterKind | undefined)[] | Readonly<Record<string, ParameterKind>>;
}
