import { inDependencyOrder } from '../syntax/cte-order.js';
import type { CommonTable, Query, Select, SelectItem, SetOperation, Star, With } from '../syntax/index.js';
import { parseAlias, parseLimit, parseLock, parseNames, parseOrderBy, parseOrdering, parseWhere } from './clauses.js';
import { SELECT_MODIFIERS } from './keywords.js';
import type { Parser } from './parser.js';
import { parseTables } from './tables.js';
import { parseWindow } from './window.js';

const MAX_NAME_LENGTH = 255;

export function parseQuery(parser: Parser, common: With | undefined = parseWith(parser)): Query {
  const outer = parser.enter();
  const query = continueQuery(parser, parseOperand(parser));
  parser.leave(outer);
  return common ? { ...(query.with ? wrap(query) : query), with: common } : query;
}

/** Reads the set operations and closing clauses that follow `start`. */
export function continueQuery(parser: Parser, start: Query): Query {
  let query = parseIntersections(parser, start);
  const rest: SetOperation[] = [];
  while (parser.at('UNION') || parser.at('EXCEPT')) {
    const operator = parser.next().key === 'UNION' ? 'UNION' : 'EXCEPT';
    rest.push({ operator, all: parseAll(parser), query: parseIntersections(parser, parseOperand(parser)) });
  }
  if (rest.length > 0) query = { kind: 'compound', first: query, rest };
  const orderBy = parseOrderBy(parser);
  const limit = parseLimit(parser);
  if (orderBy || limit) {
    if (query.limit) query = wrap(query);
    // The parser has just created this node, so it can be changed in place.
    Object.assign(query, { orderBy: orderBy ?? query.orderBy, limit });
  }
  const lock = parseLock(parser);
  parseInto(parser);
  return lock ? { ...query, lock } : query;
}

function parseInto(parser: Parser): void {
  if (!parser.at('INTO')) return;
  if (parser.into?.length !== 0 || parser.peek().type !== 'variable') parser.refuse('SELECT … INTO');
  parser.next();
  parser.into = parser.list(() =>
    /^@(?!@)/.test(parser.token.value) ? parser.next().value : parser.fail('a variable'),
  );
}

/** A query in parentheses that gets a second set of clauses. */
function wrap(query: Query): Query {
  return { kind: 'compound', first: query, rest: [] };
}

function parseIntersections(parser: Parser, first: Query): Query {
  if (!parser.at('INTERSECT')) return first;
  const rest: SetOperation[] = [];
  while (parser.accept('INTERSECT'))
    rest.push({ operator: 'INTERSECT', all: parseAll(parser), query: parseOperand(parser) });
  return { kind: 'compound', first, rest };
}

function parseAll(parser: Parser): boolean {
  return !parser.accept('DISTINCT') && parser.accept('ALL');
}

function parseOperand(parser: Parser): Query {
  if (parser.at('(')) return parser.parenthesized(parseQuery);
  return parser.accept('VALUES') ? parseValues(parser) : parseSelect(parser);
}

/** A table of rows is the union of its rows, and takes its column names from the first. */
function parseValues(parser: Parser): Query {
  const [first, ...others] = parser.list((): Select => {
    const items = parser.parenthesized(() => parser.list(parseSelectItem));
    return { kind: 'select', distinct: false, items };
  });
  const rest = others.map((query): SetOperation => ({ operator: 'UNION', all: true, query }));
  return rest.length > 0 ? { kind: 'compound', first: first!, rest } : first!;
}

export function parseWith(parser: Parser): With | undefined {
  if (!parser.accept('WITH')) return undefined;
  const outer = parser.enter();
  const recursive = parser.accept('RECURSIVE');
  const tables = parser.list(parseCommonTable);
  parser.leave(outer);
  return { recursive, tables: recursive ? inDependencyOrder(tables) : tables };
}

function parseCommonTable(parser: Parser): CommonTable {
  const name = parser.identifier();
  const columns = parseNames(parser);
  parser.expect('AS');
  const query = parser.parenthesized(parseQuery);
  parser.grow();
  return { name, columns, query };
}

function parseSelect(parser: Parser): Select {
  parser.expect('SELECT');
  let distinct = false;
  let modifiers: string[] | undefined;
  while (SELECT_MODIFIERS.has(parser.token.key)) {
    const { key } = parser.next();
    if (key.startsWith('DISTINCT')) distinct = true;
    else if (key !== 'ALL') (modifiers ??= []).push(key);
  }
  const items = parser.list(parseSelectItem);
  parseInto(parser);
  const from = parser.accept('FROM') && !parser.accept('DUAL') ? parseTables(parser) : undefined;
  const where = parseWhere(parser);
  const groupBy = parser.accept('GROUP') ? (parser.expect('BY'), parser.list(parseOrdering)) : undefined;
  const rollup = (groupBy && parser.accept('WITH', 'ROLLUP')) || undefined;
  const having = parser.accept('HAVING') ? parser.expression() : undefined;
  const windows = parser.accept('WINDOW') ? parser.list(parseNamedWindow) : undefined;
  return {
    kind: 'select',
    distinct,
    modifiers,
    items,
    from,
    where,
    groupBy,
    rollup,
    having,
    windows,
    orderBy: undefined,
    limit: undefined,
  };
}

function parseNamedWindow(parser: Parser): NonNullable<Select['windows']>[number] {
  const name = parser.identifier();
  parser.expect('AS');
  return { name, window: parseWindow(parser) };
}

export function parseSelectItem(parser: Parser): SelectItem | Star {
  if (parser.accept('*')) return { kind: 'star' };
  if (parser.atIdentifier() && parser.peek().key === '.' && parser.peek(2).key === '*') {
    const table = parser.identifier();
    parser.expect('.', '*');
    return { kind: 'star', table };
  }
  const { start } = parser.token;
  const expression = parser.expression();
  const end = parser.consumed;
  const alias = parseAlias(parser);
  if (alias !== undefined) return { kind: 'item', expression, name: alias, aliased: true };
  if (expression.kind === 'column') return { kind: 'item', expression, name: expression.name, aliased: false };
  let name = parser.sql.slice(start, end);
  if (expression.kind === 'literal' && name.startsWith('(') && expression.type !== 'binary')
    name = expression.value || 'NULL';
  if (expression.kind === 'literal' && expression.type === 'text') name = expression.value.trimStart();
  if (expression.kind === 'literal' && /^(null|true|false)$/i.test(name)) name = name.toUpperCase();
  return { kind: 'item', expression, name: name.slice(0, MAX_NAME_LENGTH).replaceAll('\0', '\\x00'), aliased: false };
}
