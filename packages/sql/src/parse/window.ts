import type { FrameBound, Window } from '../syntax/index.js';
import { parseOrderBy } from './clauses.js';
import type { Parser } from './parser.js';
import { BIT_OR } from './precedence.js';

export function parseOver(parser: Parser): Window {
  parser.expect('OVER');
  return parser.at('(') ? parseWindow(parser) : { base: parser.identifier() };
}

export function parseWindow(parser: Parser): Window {
  parser.expect('(');
  const base = parser.atIdentifier() ? parser.identifier() : undefined;
  const partitionBy = parser.accept('PARTITION', 'BY') ? parser.expressionList() : undefined;
  const orderBy = parseOrderBy(parser);
  const frame = parser.at('ROWS') || parser.at('RANGE') ? parseFrame(parser) : undefined;
  parser.expect(')');
  return { base, partitionBy, orderBy, frame };
}

function parseFrame(parser: Parser): Window['frame'] {
  const unit = parser.next().key === 'ROWS' ? 'ROWS' : 'RANGE';
  if (!parser.accept('BETWEEN')) return { unit, start: parseBound(parser), end: { side: 'CURRENT ROW' } };
  const start = parseBound(parser);
  parser.expect('AND');
  return { unit, start, end: parseBound(parser) };
}

function parseBound(parser: Parser): FrameBound {
  if (parser.accept('CURRENT', 'ROW')) return { side: 'CURRENT ROW' };
  const distance = parser.accept('UNBOUNDED') ? undefined : parser.expression(BIT_OR);
  if (parser.accept('PRECEDING')) return { side: 'PRECEDING', distance };
  return parser.accept('FOLLOWING') ? { side: 'FOLLOWING', distance } : parser.fail('PRECEDING or FOLLOWING');
}
