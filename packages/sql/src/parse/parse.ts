import type { Statement } from '../syntax/index.js';
import { Parser } from './parser.js';
import { parseOnlyStatement } from './statement.js';

/**
 * Parses one statement in MySQL's syntax into a frozen tree. Names are not checked against any database.
 *
 * @throws {@link SqlSyntaxError} with the line and column. Its `code` is `SQL_SYNTAX`, `SQL_MIXED_PARAMETERS`,
 * `SQL_TOO_DEEP` or `SQL_UNSUPPORTED`.
 * @throws `SQL_TOO_LARGE` if the text has more than 16 × 1024 × 1024 characters or is too large for the heap,
 * and `SQL_INVALID` if it is not a
 * string.
 * @example
 * parse('DELETE FROM pages').kind; // 'delete'
 */
export function parse(sql: string): Statement {
  return freeze(parseOnlyStatement(new Parser(sql)));
}

function freeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  for (const member of Object.values(value)) freeze(member);
  return Object.freeze(value);
}
