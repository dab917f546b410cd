import type { Bindings } from '../compile/bindings.js';
import type { CompiledStatement, ParameterKind } from '../compile/compiled-statement.js';
import type { Mapping } from '../compile/options.js';
import type { Schema } from '../schema/schema.js';
import type { DataStatement } from '../syntax/index.js';

/** The engines that SQL can be compiled for. `mysql` also means MariaDB, and `mssql` is SQL Server. */
export type DialectName = 'mysql' | 'sqlite' | 'postgres' | 'oracle' | 'mssql';

export interface TranslationContext {
  readonly dialect: DialectName;
  readonly schema?: Schema;
  /** Already applied to the statement. It is used only so that errors show the names that the query used. */
  readonly mapping?: Mapping;
  /** As in `CompileOptions`. */
  readonly strict?: boolean;
  /** As in `CompileOptions`. */
  readonly keepsZeroIds?: boolean;
  /** By parameter index; a kind is missing where the caller gave none. */
  readonly kinds: readonly (ParameterKind | undefined)[];
  /** Hands out parameter markers, and turns text that holds them into commands. */
  readonly bindings: Bindings;
}

export type Translation = Pick<
  CompiledStatement,
  'sql' | 'bindings' | 'parts' | 'columns' | 'plan' | 'unusedIndexes'
> & {
  /** True if the query takes a TIME as today's date, and so depends on the clock without calling a clock function. */
  readonly readsClock?: boolean;
};

/** The last stage: a tree, already mapped to the database's own names, becomes one engine's text. */
export interface Dialect {
  translate(statement: DataStatement, context: TranslationContext): Translation;
}
