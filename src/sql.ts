import { compile as compileAgainstSchema } from '@unstale/sql';
import type { CompiledStatement, DialectName, Mapping, ParameterKind } from '@unstale/sql';

export { installSqliteFunctions, parse, SqlSyntaxError } from '@unstale/sql';
export type { CompiledStatement, DialectName, Expression, Mapping, Query, Statement } from '@unstale/sql';

/** The options of {@link compile}. */
export interface CompileOptions {
  /** The engine to translate for. Required. */
  readonly dialect: DialectName;
  /** Renames tables and columns. By default, nothing is renamed. */
  readonly mapping?: Mapping;
  /**
   * The kind of value that each parameter will have, by position or by name without the colon. It can change the
   * translation: `zip = ?` compares numbers for 1067 and text for '1067'. By default, the kinds are unknown.
   */
  readonly parameterKinds?: readonly (ParameterKind | undefined)[] | Readonly<Record<string, ParameterKind>>;
}

/**
 * Translates one statement in MySQL's syntax for an engine, without a database. It therefore knows no column types or
 * keys; `db.translate` does.
 *
 * @throws {@link SqlSyntaxError} if the text cannot be parsed, with the same codes as `parse`.
 * @throws `SQL_UNSUPPORTED` if a construct cannot be translated for the engine, and `SQL_INVALID`,
 * `SQL_UNKNOWN_TABLE` or `SQL_UNKNOWN_COLUMN` if MariaDB would reject the statement too.
 * @throws `SQL_NAME_TOO_LONG` or `SQL_TOO_LARGE` if a name or the statement is past a limit.
 * @throws `SQL_UNKNOWN_DIALECT` for a bad `dialect`, `INVALID_CONFIGURATION` for a bad `mapping`, and `INVALID_PARAMETER`
 * if `parameterKinds` has an array outside `IN (…)`.
 * @example
 * compile('SELECT title FROM pages WHERE pid = ? LIMIT 5, 10', { dialect: 'postgres' }).sql;
 * // SELECT "title" FROM "pages" WHERE "pid" = $1 LIMIT 10 OFFSET 5
 */
export const compile: (sql: string, options: CompileOptions) => CompiledStatement = compileAgainstSchema;
