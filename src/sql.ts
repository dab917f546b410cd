import { compile as compileAgainstSchema } from '@unstale/sql';
import type { CompiledStatement, DialectName, Mapping, ParameterKind } from '@unstale/sql';

export { installSqliteFunctions, parse, SqlSyntaxError } from '@unstale/sql';
export type { CompiledStatement, DialectName, Expression, Mapping, Query, Statement } from '@unstale/sql';

export interface CompileOptions {
  readonly dialect: DialectName;
  readonly mapping?: Mapping;
  /** By position, or by name without the colon. `zip = ?` means one thing for 1067 and another for '1067'. */
  readonly parameterKinds?: readonly (ParameterKind | undefined)[] | Readonly<Record<string, ParameterKind>>;
}

/**
 * Translates one statement in MySQL's syntax for an engine, or throws an error that says why it cannot. It knows no
 * column types; `db.translate` does.
 */
export const compile: (sql: string, options: CompileOptions) => CompiledStatement = compileAgainstSchema;
