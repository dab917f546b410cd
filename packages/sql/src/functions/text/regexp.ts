import { LOWER_CASE_BEYOND_ASCII } from '../../collation/letter-case.js';
import { share } from '../../fragments/share.js';
import { compilePattern } from '../../runtime/regexp.js';
import type {
  FunctionDefinition,
  FunctionTable,
  Operand,
  Render,
  RenderContext,
} from '../../types/function-definition.js';
import { BOOLEAN, INTEGER, TEXT, type ValueType } from '../../types/value-type.js';
import { converted, escaped, ignoresCase, textType } from '../render.js';
import { postgresPattern } from './postgres-pattern.js';

/** Matches under the database's default collation, since "C" knows no letters beyond ASCII. */
function inLocale(sql: string): string {
  return `((${sql}) COLLATE "default")`;
}

/** Lower-cases the text if the locale knows no case beyond ASCII. Under other locales the planner removes the CASE. */
function inLowerCase(sql: string, context: RenderContext): string {
  return share(
    context,
    [inLocale(sql)],
    (text) => `CASE WHEN lower('É') = 'é' THEN ${text} ELSE ${LOWER_CASE_BEYOND_ASCII.postgres(text)} END`,
  );
}

/** `postgres` is given the text, the translated pattern, and any further arguments. */
function matching(
  count: number,
  runtime: string,
  returns: ValueType | undefined,
  postgres: (context: RenderContext, ...args: string[]) => string,
): FunctionDefinition {
  type Matcher = (args: readonly Operand[], isCaseless: boolean, context: RenderContext) => string;
  const inSqlite: Matcher = (args, isCaseless) => {
    const { constant } = args[1]!;
    // Compiling a literal pattern now reports its errors before the statement runs.
    if (constant !== undefined) compilePattern(constant, isCaseless);
    return `${runtime}(${+isCaseless}, ${args.map((arg) => arg.sql).join(', ')})`;
  };
  const inPostgres: Matcher = (args, isCaseless, context) => {
    const [text, pattern, ...rest] = args as [Operand, Operand, ...Operand[]];
    const cased = (sql: string) =>
      isCaseless && pattern.constant === undefined && returns ? inLowerCase(sql, context) : sql;
    const translated = postgresPattern({ ...pattern, sql: cased(pattern.sql) }, isCaseless, context);
    const sql = postgres(context, ...[cased(text.sql), translated, ...rest.map((arg) => arg.sql)].map(inLocale));
    // PostgreSQL rejects mixing two explicit collations, and the rest of the translation uses "C".
    return returns ? sql : `((${sql}) COLLATE "C")`;
  };
  const render =
    (inEngine: Matcher): Render =>
    (args, context) => {
      const texts = args.map((arg) => converted(arg, TEXT, context));
      const sql = inEngine(texts, ignoresCase(args.slice(0, 2)), context);
      return context.result.kind === 'binary' ? context.convert({ type: TEXT, sql }, context.result) : sql;
    };
  return {
    arity: [count, count],
    returns: returns ?? textType,
    sqlite: render(inSqlite),
    postgres: render(inPostgres),
  };
}

/** `\0` is spelled `\&`, and a backslash before anything but a digit or a backslash is dropped. */
function postgresReplacement(sql: string): string {
  const withoutStrays = `regexp_replace(${sql}, ${escaped(String.raw`(\\[0-9\\])|\\`)}, ${escaped('\\1')}, 'g')`;
  const paired = `replace(${withoutStrays}, ${escaped('\\\\')}, chr(1))`;
  return `replace(replace(${paired}, ${escaped('\\0')}, ${escaped('\\&')}), chr(1), ${escaped('\\\\')})`;
}

/** MariaDB stops replacing at the first empty match. */
function postgresReplace(context: RenderContext, whole: string, expression: string, replacement: string): string {
  return share(context, [whole, expression, postgresReplacement(replacement)], (text, pattern, filling) => {
    const matchesEmpty = `(regexp_substr(${text}, ${pattern}) = '' AND ${filling} IS NOT NULL)`;
    return `CASE WHEN ${matchesEmpty} THEN ${text} ELSE regexp_replace(${text}, ${pattern}, ${filling}, 'g') END`;
  });
}

export const regexpFunctions: FunctionTable = {
  REGEXP: matching(2, 'mysql_regexp', BOOLEAN, (_, text, pattern) => `${text} ~ ${pattern}`),
  REGEXP_INSTR: matching(2, 'mysql_regexp_instr', INTEGER, (_, text, pattern) => `regexp_instr(${text}, ${pattern})`),
  REGEXP_SUBSTR: matching(2, 'mysql_regexp_substr', undefined, (context, whole, expression) =>
    share(
      context,
      [whole, expression],
      (text, pattern) => `CASE WHEN ${text} !~ ${pattern} THEN '' ELSE regexp_substr(${text}, ${pattern}) END`,
    ),
  ),
  REGEXP_REPLACE: matching(3, 'mysql_regexp_replace', undefined, postgresReplace),
};
