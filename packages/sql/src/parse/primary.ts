import type { Case, Expression, Query } from '../syntax/index.js';
import { parseCall, parseLeadingInterval } from './call.js';
import { atQuery, continuesQuery } from './clauses.js';
import { BARE_FUNCTIONS, CHARSET_INTRODUCERS, RESERVED, RESERVED_FUNCTIONS } from './keywords.js';
import type { Parser } from './parser.js';
import { BIT_OR } from './precedence.js';
import { continueQuery, parseQuery } from './query.js';
import { call, literal, parseColumn, parseText } from './terms.js';

const TEMPORAL_LITERALS = { DATE: 'date', TIME: 'time', TIMESTAMP: 'datetime' } as const;

export function parsePrimary(parser: Parser): Expression {
  const { type, key } = parser.token;
  switch (type) {
    case 'word':
      return parseWord(parser);
    case 'quoted':
      return parseColumn(parser);
    case 'integer':
    case 'decimal':
    case 'double':
    case 'binary':
      return literal(type, parser.next().value);
    case 'text':
      return literal('text', parseText(parser));
    case 'parameter':
      return parser.parameter();
    case 'variable': {
      if (parser.token.value === '@') parser.fail("a variable's name");
      const name = parser.next().value;
      return parser.accept(':=') ? { kind: 'variable', name, value: parser.expression() } : { kind: 'variable', name };
    }
  }
  if (key !== '(') return parser.fail('an expression');
  const group = parseGroup(parser);
  if (!Array.isArray(group)) return { kind: 'subquery', query: group };
  return group.length === 1 ? group[0]! : { kind: 'row', items: group };
}

/** A query or a list in parentheses. `((SELECT 1) …` may still become either, so it starts as an expression. */
export function parseGroup(parser: Parser): Query | Expression[] {
  parser.expect('(');
  // VALUES(column) is a function, and VALUES (1), (2) a table.
  const atRows = parser.at('VALUES') && !['word', 'quoted'].includes(parser.peek(2).type);
  let group = atQuery(parser) || atRows ? parseQuery(parser) : parser.expressionList();
  if (Array.isArray(group) && group.length === 1 && group[0]!.kind === 'subquery') {
    group = continuesQuery(parser) ? continueQuery(parser, group[0].query) : group[0].query;
  }
  parser.expect(')');
  return group;
}

function parseWord(parser: Parser): Expression {
  const { key } = parser.token;
  const following = parser.peek();
  if (!RESERVED.has(key)) {
    if (following.key === '(') return parseCall(parser);
    if (following.type === 'text' || following.type === 'binary') return parsePrefixedLiteral(parser);
    return parseColumn(parser);
  }
  if (key === 'INTERVAL') return parseLeadingInterval(parser);
  if (following.key === '(' && (RESERVED_FUNCTIONS.has(key) || BARE_FUNCTIONS.has(key))) return parseCall(parser);
  if (BARE_FUNCTIONS.has(key)) return call(parser.next().key);
  if (parser.accept('NULL')) return literal('null', '');
  if (parser.accept('TRUE')) return { ...literal('integer', '1'), truth: true };
  if (parser.accept('FALSE')) return { ...literal('integer', '0'), truth: true };
  if (parser.accept('CASE')) return parseCase(parser);
  if (parser.accept('EXISTS')) return { kind: 'exists', query: parser.parenthesized(parseQuery) };
  if (parser.accept('MATCH')) return parseMatch(parser);
  if (parser.accept('DEFAULT')) {
    return parser.at('(') ? { kind: 'default', column: parser.parenthesized(parseColumn) } : { kind: 'default' };
  }
  if (following.key === '(' && key === 'VALUES') return parseCall(parser);
  return parser.fail('an expression');
}

function parsePrefixedLiteral(parser: Parser): Expression {
  const { key } = parser.token;
  if (key === 'DATE' || key === 'TIME' || key === 'TIMESTAMP') {
    parser.next();
    return literal(TEMPORAL_LITERALS[key], parseText(parser));
  }
  if (!CHARSET_INTRODUCERS.has(key)) return parseColumn(parser);
  parser.next();
  if (parser.token.type === 'text') {
    const text = literal('text', parseText(parser));
    return key === '_BINARY' ? { kind: 'cast', operand: text, target: 'BINARY' } : text;
  }
  const { value } = parser.next();
  if (key === '_BINARY') return literal('binary', value);
  return literal('text', Buffer.from(value, 'hex').toString(key === '_LATIN1' ? 'latin1' : 'utf8'));
}

function parseCase(parser: Parser): Case {
  const operand = parser.at('WHEN') ? undefined : parser.expression();
  const branches = [];
  do {
    parser.expect('WHEN');
    const when = parser.expression();
    parser.expect('THEN');
    branches.push({ when, result: parser.expression() });
  } while (parser.at('WHEN'));
  const otherwise = parser.accept('ELSE') ? parser.expression() : undefined;
  parser.expect('END');
  return { kind: 'case', operand, branches, otherwise };
}

function parseMatch(parser: Parser): Expression {
  const columns = parser.at('(') ? parser.parenthesized(() => parser.list(parseColumn)) : parser.list(parseColumn);
  parser.expect('AGAINST', '(');
  const against = parser.expression(BIT_OR);
  const modifiers = ['IN BOOLEAN MODE', 'IN NATURAL LANGUAGE MODE', 'WITH QUERY EXPANSION'];
  const modifier = modifiers.filter((words) => parser.accept(...words.split(' '))).join(' ') || undefined;
  parser.expect(')');
  return { kind: 'match', columns, against, modifier };
}
