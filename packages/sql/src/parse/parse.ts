import type { Statement } from '../syntax/index.js';
import { Parser } from './parser.js';
import { parseOnlyStatement } from './statement.js';

/** Reads one statement in MySQL's syntax into a frozen tree. Throws a `SqlSyntaxError` with line and column. */
export function parse(sql: string): Statement {
  return freeze(parseOnlyStatement(new Parser(sql)));
}

function freeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  for (const member of Object.values(value)) freeze(member);
  return Object.freeze(value);
}
