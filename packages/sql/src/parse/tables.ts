import type { IndexHint, Join, Query, TableExpression, TableReference } from '../syntax/index.js';
import { isQuery } from '../syntax/walk.js';
import { atQuery, continuesQuery, parseAlias, parseNames } from './clauses.js';
import type { Parser } from './parser.js';

const JOIN_STARTS = new Set(['JOIN', 'INNER', 'CROSS', 'LEFT', 'RIGHT', 'NATURAL', 'STRAIGHT_JOIN']);

export function parseTableName(parser: Parser): TableReference {
  const name = parser.identifier();
  return parser.accept('.') ? { kind: 'table', database: name, name: parser.identifier() } : { kind: 'table', name };
}

export function parseTables(parser: Parser, first: TableExpression = parseFactor(parser)): TableExpression {
  let left = parseJoins(parser, first);
  while (parser.accept(',')) {
    left = { kind: 'join', type: 'INNER', natural: false, left, right: parseJoins(parser, parseFactor(parser)) };
    parser.grow();
  }
  return left;
}

/** `isInner` is true on the right side of a LEFT or RIGHT JOIN whose ON has not been read yet. */
function parseJoins(parser: Parser, left: TableExpression, isInner = false): TableExpression {
  const outer = parser.enter();
  while (JOIN_STARTS.has(parser.token.key)) {
    const natural = parser.accept('NATURAL');
    const type = parseJoinType(parser);
    let right = parseFactor(parser);
    const needsCondition = !natural && (type === 'LEFT' || type === 'RIGHT');
    // In `a LEFT JOIN b JOIN c ON … ON …`, the inner join belongs to the right side.
    if (needsCondition) right = parseJoins(parser, right, true);
    const on = !natural && !atOnDuplicate(parser) && parser.accept('ON') ? parser.expression() : undefined;
    const using = !natural && !on && parser.accept('USING') ? (parseNames(parser) ?? parser.fail('"("')) : undefined;
    if (needsCondition && !on && !using) parser.fail('ON or USING');
    left = { kind: 'join', type, natural, left, right, on, using };
    parser.grow();
    while (!isInner && parser.at('ON') && !atOnDuplicate(parser)) left = withLateCondition(parser, left);
  }
  parser.leave(outer);
  return left;
}

/** In `a JOIN b JOIN c ON … ON …`, the last condition joins `a` to all that followed it. */
function withLateCondition(parser: Parser, join: TableExpression): Join {
  if (join.kind !== 'join') return parser.fail('JOIN before another ON');
  if (!join.on && !join.using && !join.natural) {
    parser.expect('ON');
    return { ...join, on: parser.expression() };
  }
  const open = withLateCondition(parser, join.left);
  return { ...open, right: { ...join, left: open.right } };
}

function atOnDuplicate(parser: Parser): boolean {
  return parser.at('ON') && parser.peek().key === 'DUPLICATE' && parser.peek(2).key === 'KEY';
}

function parseJoinType(parser: Parser): Join['type'] {
  if (parser.accept('STRAIGHT_JOIN')) return 'STRAIGHT';
  const side = (['LEFT', 'RIGHT'] as const).find((key) => parser.accept(key));
  if (side) parser.accept('OUTER');
  else if (!parser.accept('INNER')) parser.accept('CROSS');
  parser.expect('JOIN');
  return side ?? 'INNER';
}

function parseFactor(parser: Parser): TableExpression {
  if (parser.at('(')) return named(parser, parseParenthesized(parser));
  if (parser.at('JSON_TABLE') && parser.peek().key === '(') parser.refuse('JSON_TABLE');
  const { database, name } = parseTableName(parser);
  if (parser.at('PARTITION')) parser.refuse('Selecting a PARTITION');
  if (parser.at('FULL') && parser.peek().key === 'OUTER')
    parser.reject('MySQL has no FULL OUTER JOIN. Use a UNION of two joins');
  const alias = parseAlias(parser);
  let hints: IndexHint[] | undefined;
  while (parser.at('USE') || parser.at('FORCE') || parser.at('IGNORE')) (hints ??= []).push(parseHint(parser));
  return { kind: 'table', database, name, alias, hints };
}

/** `((SELECT 1) …` may still become a query or a join; what follows the inner parenthesis tells. */
function parseParenthesized(parser: Parser): Query | TableExpression {
  const outer = parser.enter();
  parser.expect('(');
  let content: Query | TableExpression;
  if (atQuery(parser) || parser.at('VALUES')) content = parser.query();
  else if (parser.at('(')) {
    const inner = parseParenthesized(parser);
    const staysQuery = isQuery(inner) && (parser.at(')') || continuesQuery(parser));
    content = staysQuery ? parser.continueQuery(inner) : parseTables(parser, named(parser, inner));
  } else content = parseTables(parser);
  parser.expect(')');
  parser.leave(outer);
  return content;
}

function named(parser: Parser, content: Query | TableExpression): TableExpression {
  if (!isQuery(content)) return content;
  const alias = parseAlias(parser) ?? parser.fail('an alias for the subquery');
  return { kind: 'derived', query: content, alias, columns: parseNames(parser) };
}

function parseHint(parser: Parser): IndexHint {
  let action = `${parser.next().key} INDEX`;
  if (!parser.accept('KEY')) parser.expect('INDEX');
  action += ['FOR JOIN', 'FOR ORDER BY', 'FOR GROUP BY']
    .filter((words) => parser.accept(...words.split(' ')))
    .map((words) => ` ${words}`)
    .join('');
  const index = (): string => (parser.accept('PRIMARY') ? 'PRIMARY' : parser.identifier());
  return { action, indexes: parser.parenthesized(() => (parser.at(')') ? [] : parser.list(index))) };
}
