import type { DataStatement, Statement } from '../syntax/index.js';
import { parseDdl } from './ddl/statement.js';
import type { Parser } from './parser.js';
import { parseQuery, parseWith } from './query.js';
import { parseDelete, parseInsert, parseUpdate } from './write.js';

const DATA_STARTS = new Set(['SELECT', 'WITH', 'VALUES', '(', 'INSERT', 'REPLACE', 'UPDATE', 'DELETE']);

export function parseStatement(parser: Parser): Statement {
  if (DATA_STARTS.has(parser.token.key)) return parseDataStatement(parser);
  if (parser.at('EXPLAIN') && DATA_STARTS.has(parser.peek().key)) {
    parser.next();
    return { kind: 'explain', statement: parseDataStatement(parser) };
  }
  return parseDdl(parser) ?? parser.fail('a statement such as SELECT, INSERT, UPDATE, DELETE or CREATE');
}

/** Reads the whole text as one statement, which may end with a semicolon. */
export function parseOnlyStatement(parser: Parser): Statement {
  const statement = parseStatement(parser);
  const closed = parser.at(';');
  while (parser.at(';')) parser.next();
  if (parser.token.type === 'end') return statement;
  if (closed) parser.reject('Only one statement is allowed here (executeScript runs several), but another starts');
  return parser.fail('the end of the statement');
}

function parseDataStatement(parser: Parser): DataStatement {
  if (parser.at('INSERT') || parser.at('REPLACE')) return parseInsert(parser);
  const common = parseWith(parser);
  if (parser.at('UPDATE')) return parseUpdate(parser, common);
  return parser.at('DELETE') ? parseDelete(parser, common) : parseQuery(parser, common);
}
