import type { Expression, Limit, Literal, Lock, Ordering, Parameter } from '../syntax/index.js';
import type { Parser } from './parser.js';
import { literal } from './terms.js';

const CONTINUATIONS = new Set(['UNION', 'EXCEPT', 'INTERSECT', 'ORDER', 'LIMIT']);

export function atQuery(parser: Parser): boolean {
  return parser.at('SELECT') || parser.at('WITH');
}

export function continuesQuery(parser: Parser): boolean {
  return CONTINUATIONS.has(parser.token.key);
}

export function parseWhere(parser: Parser): Expression | undefined {
  return parser.accept('WHERE') ? parser.expression() : undefined;
}

export function parseOrderBy(parser: Parser): Ordering[] | undefined {
  if (!parser.accept('ORDER')) return undefined;
  parser.expect('BY');
  return parser.list(parseOrdering);
}

export function parseOrdering(parser: Parser): Ordering {
  return { expression: parser.expression(), descending: !parser.accept('ASC') && parser.accept('DESC') };
}

export function parseLimit(parser: Parser): Limit | undefined {
  if (!parser.accept('LIMIT')) return parser.at('OFFSET') || parser.at('FETCH') ? parseOffsetFetch(parser) : undefined;
  const first = parseRowCount(parser);
  if (parser.accept(',')) return { offset: first, count: parseRowCount(parser) };
  return { count: first, offset: parser.accept('OFFSET') ? parseRowCount(parser) : undefined };
}

function parseOffsetFetch(parser: Parser): Limit {
  const offset = parser.accept('OFFSET') ? parseRowCount(parser) : undefined;
  if (offset && !parser.accept('ROW')) parser.expect('ROWS');
  if (!parser.accept('FETCH')) return { offset };
  if (!parser.accept('NEXT')) parser.expect('FIRST');
  const count = parser.at('ROW') || parser.at('ROWS') ? literal('integer', '1') : parseRowCount(parser);
  if (!parser.accept('ROW')) parser.expect('ROWS');
  if (parser.at('WITH')) parser.refuse('FETCH … WITH TIES');
  parser.expect('ONLY');
  return { count, offset };
}

function parseRowCount(parser: Parser): Literal | Parameter {
  if (parser.token.type === 'parameter') return parser.parameter();
  return parser.token.type === 'integer' ? literal('integer', parser.next().value) : parser.fail('a number of rows');
}

export function parseLock(parser: Parser): Lock | undefined {
  let mode: Lock['mode'];
  if (parser.accept('FOR', 'UPDATE')) mode = 'UPDATE';
  else if (parser.accept('FOR', 'SHARE') || parser.accept('LOCK', 'IN', 'SHARE', 'MODE')) mode = 'SHARE';
  else return undefined;
  if (parser.at('WAIT')) parser.refuse('A locking read with WAIT');
  if (parser.accept('NOWAIT')) return { mode, wait: 'NOWAIT' };
  return parser.accept('SKIP', 'LOCKED') ? { mode, wait: 'SKIP LOCKED' } : { mode };
}

/** Names in parentheses, if a parenthesis follows. */
export function parseNames(parser: Parser): string[] | undefined {
  return parser.at('(') ? parser.parenthesized(() => parser.list(() => parser.identifier())) : undefined;
}

export function parseAlias(parser: Parser): string | undefined {
  const explicit = parser.accept('AS');
  if (parser.token.type === 'text' && !parser.token.value.includes('\0')) return parser.next().value;
  if (!explicit && parser.at('WINDOW') && parser.peek(2).key === 'AS') return undefined;
  return explicit || parser.atIdentifier() ? parser.identifier() : undefined;
}
