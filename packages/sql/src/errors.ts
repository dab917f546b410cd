import { UnstaleError } from '@unstale/core';
import type { DialectName } from './dialects/dialect.js';

const ENGINE_NAMES: Record<DialectName, string> = {
  mysql: 'MySQL',
  sqlite: 'SQLite',
  postgres: 'PostgreSQL',
  oracle: 'Oracle',
  mssql: 'SQL Server',
};

const EXCERPT_REACH = 60;

/** Text that is not a statement. `line` and `column` count from 1; the message ends with the line and a caret. */
export class SqlSyntaxError extends UnstaleError {
  readonly line: number;
  readonly column: number;

  constructor(problem: string, sql: string, offset: number, code = 'SQL_SYNTAX') {
    let line = 1;
    let lineStart = 0;
    for (let at = sql.indexOf('\n'); at !== -1 && at < offset; at = sql.indexOf('\n', at + 1)) {
      line++;
      lineStart = at + 1;
    }
    const column = offset - lineStart + 1;
    const start = Math.max(lineStart, offset - EXCERPT_REACH);
    const before = (start > lineStart ? '…' : '') + sql.slice(start, offset).replace(/\s/g, ' ');
    const after = sql.slice(offset, offset + EXCERPT_REACH).split(/[\r\n]/, 1)[0]!;
    super(code, `${problem} at line ${line}, column ${column}:\n${before}${after}\n${' '.repeat(before.length)}^`);
    this.line = line;
    this.column = column;
  }
}

/** The refusal of something that would not give MariaDB's rows on this engine. */
export function unsupported(construct: string, dialect: DialectName, advice?: string): UnstaleError {
  return new UnstaleError(
    'SQL_UNSUPPORTED',
    `${construct} cannot be translated for ${ENGINE_NAMES[dialect]}. ` +
      (advice ?? "Rewrite the statement, or send the engine's own SQL with db.native()."),
  );
}

/** Rewrites that repeat an operand can multiply when nested. */
const MAX_TEXT_LENGTH = 64 * 1024 * 1024;

export function checkTranslationSize(sql: string): void {
  if (sql.length <= MAX_TEXT_LENGTH) return;
  throw new UnstaleError(
    'SQL_TOO_LARGE',
    'The translation of an expression is too long. Compute its inner part in a derived table.',
  );
}

/** A statement that parses, but that MariaDB would reject too. */
export function invalid(message: string): UnstaleError {
  return new UnstaleError('SQL_INVALID', message);
}
