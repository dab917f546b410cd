import type { Cast, Expression } from '../syntax/index.js';
import type { Parser } from './parser.js';
import { parseCharsetName } from './terms.js';

const TARGETS = new Map<string, Cast['target']>([
  ...(
    ['SIGNED', 'UNSIGNED', 'DECIMAL', 'DOUBLE', 'FLOAT', 'CHAR', 'BINARY', 'DATE', 'DATETIME', 'TIME', 'JSON'] as const
  ).map((target) => [target, target] as const),
  ['INT', 'SIGNED'],
  ['INTEGER', 'SIGNED'],
  ['DEC', 'DECIMAL'],
  ['NCHAR', 'CHAR'],
  ['VARCHAR', 'CHAR'],
  ['CHARACTER', 'CHAR'],
]);

export function parseCast(parser: Parser): Expression {
  const operand = parser.expression();
  parser.expect('AS');
  return parseTarget(parser, operand);
}

export function parseConvert(parser: Parser): Expression {
  const operand = parser.expression();
  if (parser.accept('USING')) return { kind: 'cast', operand, target: 'CHAR', charset: parseCharsetName(parser) };
  parser.expect(',');
  return parseTarget(parser, operand);
}

function parseTarget(parser: Parser, operand: Expression): Expression {
  const target = TARGETS.get(parser.token.key) ?? parser.fail('a type such as SIGNED, DECIMAL, CHAR or DATE');
  parser.next();
  if (target === 'SIGNED' || target === 'UNSIGNED') {
    if (!parser.accept('INTEGER')) parser.accept('INT');
    return { kind: 'cast', operand, target };
  }
  const [length, scale] = parser.at('(') ? parser.parenthesized(() => parser.list(parseSize)) : [];
  const hasCharset = target === 'CHAR' && (parser.accept('CHARACTER', 'SET') || parser.accept('CHARSET'));
  const cast: Cast = {
    kind: 'cast',
    operand,
    target,
    length,
    scale,
    charset: hasCharset ? parseCharsetName(parser) : undefined,
  };
  return parser.accept('COLLATE') ? { kind: 'collate', operand: cast, collation: parseCharsetName(parser) } : cast;
}

function parseSize(parser: Parser): number {
  const { type, value } = parser.token;
  return type === 'integer' && value.length < 9 ? Number(parser.next().value) : parser.fail('a size');
}
