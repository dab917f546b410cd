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

/**
 * Thrown by `parse` and `compile` when the text cannot be parsed. The message ends with the line and a caret under the
 * place. `code` is `SQL_SYNTAX`, or more specifically `SQL_MIXED_PARAMETERS`, `SQL_TOO_DEEP` or `SQL_UNSUPPORTED`.
 */
export class SqlSyntaxError extends UnstaleError {
  /** The line of the error, counted from 1. */
  readonly line: number;
  /** The column of the error, counted from 1. */
  readonly column: number;

  /** `offset` is the index in `sql` at which `problem` was found. `code` defaults to `SQL_SYNTAX`. */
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

/** The error for a construct that would not give MariaDB's rows on this engine. */
export function unsupported(construct: string, dialect: DialectName, advice?: string): UnstaleError {
  return new UnstaleError(
    'SQL_UNSUPPORTED',
    `${construct} cannot be translated for ${ENGINE_NAMES[dialect]}. ` +
      (advice ?? "Rewrite the statement, or send the engine's own SQL with db.native()."),
  );
}

/** Limits a translation's size, which can grow exponentially when rewrites that repeat an operand are nested. */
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

/** To MySQL, `$1` is a name. */
export const NUMBERED_PLACEHOLDER_ADVICE =
  'Statements here are in MySQL\'s syntax, so write ? for a parameter. To keep PostgreSQL\'s own SQL, use "unstale/pg".';
