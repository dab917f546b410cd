import type { Binary, Expression, Logical } from '../syntax/index.js';
import { parseInterval } from './call.js';
import type { Parser } from './parser.js';
import { AND, COMPARISON, NOT, OR, PRECEDENCE, PREDICATE, UNARY, XOR } from './precedence.js';
import { parseComparison, parsePredicate } from './predicate.js';
import { parsePrimary } from './primary.js';
import { call, parseCharsetName } from './terms.js';

/** Reads operators that bind at least as tightly as `least`. */
export function parseExpression(parser: Parser, least: number = OR): Expression {
  const outer = parser.enter();
  let left = parsePrefixed(parser);
  for (;;) {
    const level = PRECEDENCE.get(parser.token.key);
    if (level === undefined || level < least) break;
    let combined: Expression | undefined;
    if (level <= AND) combined = parseLogical(parser, left, level);
    else if (level === COMPARISON) combined = parseComparison(parser, left);
    else if (level === PREDICATE) combined = parsePredicate(parser, left);
    else combined = level > UNARY ? parsePostfix(parser, left) : parseBinary(parser, left, level);
    if (!combined) break;
    left = combined;
    parser.grow();
  }
  parser.leave(outer);
  return left;
}

function parseLogical(parser: Parser, first: Expression, level: number): Logical {
  const operands = [first];
  while (PRECEDENCE.get(parser.token.key) === level) {
    parser.next();
    operands.push(parseExpression(parser, level + 1));
  }
  return { kind: 'logical', operator: level === OR ? 'OR' : level === XOR ? 'XOR' : 'AND', operands };
}

function parseBinary(parser: Parser, left: Expression, level: number): Expression {
  const { key } = parser.next();
  if ((key === '+' || key === '-') && parser.at('INTERVAL')) {
    return call(key === '+' ? 'DATE_ADD' : 'DATE_SUB', left, parseInterval(parser));
  }
  const operator = (key === 'MOD' ? '%' : key) as Binary['operator'];
  return { kind: 'binary', operator, left, right: parseExpression(parser, level + 1) };
}

function parsePostfix(parser: Parser, operand: Expression): Expression {
  const { key } = parser.next();
  if (key === 'COLLATE') return { kind: 'collate', operand, collation: parseCharsetName(parser) };
  const extracted = call(
    'JSON_EXTRACT',
    operand,
    parser.token.type === 'text' ? parsePrimary(parser) : parser.fail('a path'),
  );
  return key === '->' ? extracted : call('JSON_UNQUOTE', extracted);
}

function parsePrefixed(parser: Parser): Expression {
  const { key } = parser.token;
  switch (key) {
    case 'NOT':
    case '!':
      parser.next();
      return { kind: 'unary', operator: 'NOT', operand: parseExpression(parser, key === '!' ? UNARY : NOT) };
    case '+':
      parser.next();
      return parseExpression(parser, UNARY);
    case '-':
    case '~':
      parser.next();
      return { kind: 'unary', operator: key, operand: parseExpression(parser, UNARY) };
    case 'BINARY':
      parser.next();
      return { kind: 'cast', operand: parseExpression(parser, UNARY), target: 'BINARY' };
    default:
      return parsePrimary(parser);
  }
}
