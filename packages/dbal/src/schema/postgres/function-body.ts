import type * as LibPgQuery from 'libpg-query';

export type PgParser = typeof LibPgQuery;

/** A table that a statement writes, as the statement names it. */
export interface Target {
  readonly schemaname?: string;
  readonly relname: string;
}

/** What a function's own text does. */
export interface FunctionBody {
  readonly targets: readonly Target[];
  /** Every word in lower case. A function can be called without parentheses, and through a view or an aggregate. */
  readonly words: ReadonlySet<string>;
}

type Tree = Record<string, unknown>;

const WRITES = /^(Insert|Update|Delete|Merge)Stmt$/;
const STATEMENT = /^PLpgSQL_stmt_|^[A-Z]\w*Stmt$|^intoClause$/;
/** The statements that do nothing but evaluate their expressions and run the statements inside them. */
const PLAIN_STATEMENT =
  /^(Select|Notify|Return)Stmt$|^PLpgSQL_stmt_(block|assign|if|case|loop|while|fori|fors|foreach_a|exit|return|return_next|raise|assert|perform|execsql|getdiag)$/;

/** How PL/pgSQL has each of its pieces of SQL parsed. Higher modes are assignments. */
const STATEMENT_MODE = 0;
const EXPRESSION_MODE = 2;

/**
 * Reads a `CREATE FUNCTION` in SQL or PL/pgSQL with PostgreSQL's own parser. `undefined` unless every statement is of a
 * kind whose effect is known, so `EXECUTE`, `DO`, `CALL`, `SET`, DDL and whatever a later version adds are all unknown.
 */
export function readFunctionBody(
  parser: PgParser,
  { definition, source, language }: { definition: string; source: string; language: string },
): FunctionBody | undefined {
  const targets: Target[] = [];
  function visit(tree: unknown): void {
    for (const [key, node] of typeof tree === 'object' && tree ? Object.entries(tree as Tree) : []) {
      if (key === 'PLpgSQL_expr') visit(parser.parseSync(asStatement(node as Tree)));
      else if (WRITES.test(key)) targets.push((node as { relation: Target }).relation);
      else if (STATEMENT.test(key) && !PLAIN_STATEMENT.test(key)) throw new Error(`Unknown statement: ${key}`);
      visit(node);
    }
  }
  try {
    if (language === 'plpgsql') visit(parser.parsePlPgSQLSync(definition));
    else if (source.trim() !== '') visit(parser.parseSync(source));
    // A body in the standard's syntax is part of the definition.
    else visit(Object.values(parser.parseSync(definition).stmts![0]!.stmt!));
    const tokens = [definition, source].flatMap((text) => (text.trim() ? parser.scanSync(text).tokens : []));
    if (tokens.some(({ text }) => /^u&"/i.test(text))) return undefined;
    return { targets, words: new Set(tokens.map(({ text }) => wordOf(text))) };
  } catch {
    return undefined;
  }
}

function asStatement({ query, parseMode = STATEMENT_MODE }: Tree): string {
  const text = query as string;
  if (parseMode === STATEMENT_MODE) return text;
  return `SELECT ${parseMode === EXPRESSION_MODE ? text : text.replace(/:?=/, ',')}`;
}

function wordOf(text: string): string {
  return (text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text).toLowerCase();
}
