import type { ColumnDefinition, Constraint, CreateTable } from '../../syntax/ddl.js';
import { atQuery } from '../clauses.js';
import type { Parser } from '../parser.js';
import { parseQuery } from '../query.js';
import { parseTableName } from '../tables.js';
import { parseColumnDefinition } from './column.js';
import { atConstraint, parseConstraint } from './constraint.js';
import { acceptIfNotExists, acceptPhrase } from './phrases.js';
import { parseTableOptions } from './table-options.js';

export function parseCreateTable(parser: Parser, orReplace: boolean): CreateTable {
  const temporary = parser.accept('TEMPORARY');
  parser.expect('TABLE');
  const optional = acceptIfNotExists(parser);
  const table = parseTableName(parser);
  const columns: ColumnDefinition[] = [];
  const constraints: Constraint[] = [];
  const head = { kind: 'createTable', table, orReplace, temporary, optional, columns, constraints } as const;

  const likeWords = acceptPhrase(parser, 'LIKE', '( LIKE');
  if (likeWords) {
    const like = parseTableName(parser);
    if (likeWords !== 'LIKE') parser.expect(')');
    return { ...head, like, options: { text: '' } };
  }
  let trailingComma = false;
  if (parser.at('(') && !['SELECT', 'WITH', '('].includes(parser.peek().key)) {
    parser.next();
    do {
      if (atConstraint(parser)) constraints.push(parseConstraint(parser).constraint);
      else columns.push(parseColumnDefinition(parser, constraints));
      trailingComma = parser.at(',') && parser.peek().key === ')';
    } while (parser.accept(',') && !trailingComma);
    parser.expect(')');
  }
  const options = parseTableOptions(parser, true);
  const duplicates = acceptPhrase(parser, 'IGNORE', 'REPLACE');
  const selects = parser.accept('AS') || atQuery(parser) || parser.at('(');
  if (!selects && columns.length === 0) parser.fail("the table's columns in parentheses");
  const statement = { ...head, options, ...(trailingComma && { trailingComma }) };
  return selects ? { ...statement, duplicates, query: parseQuery(parser) } : statement;
}
