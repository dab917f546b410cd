import type { Assignment, Delete, Expression, Insert, TableExpression, Update, With } from '../syntax/index.js';
import { parseLimit, parseOrderBy, parseWhere } from './clauses.js';
import type { Parser } from './parser.js';
import { parseQuery, parseSelectItem } from './query.js';
import { parseTableName, parseTables } from './tables.js';
import { parseColumn } from './terms.js';

const SCHEDULING_HINTS = new Set(['LOW_PRIORITY', 'HIGH_PRIORITY', 'DELAYED', 'QUICK']);

/** Skips the verb and its hints, and tells whether IGNORE was among them. */
function parseVerb(parser: Parser): boolean {
  let ignore = false;
  parser.next();
  while (SCHEDULING_HINTS.has(parser.token.key) || parser.at('IGNORE'))
    ignore = parser.next().key === 'IGNORE' || ignore;
  return ignore;
}

export function parseInsert(parser: Parser): Insert {
  const replace = parser.at('REPLACE');
  const ignore = parseVerb(parser);
  parser.accept('INTO');
  const table = parseTableName(parser);
  const source = parseInsertSource(parser);
  const updates = !replace && parser.accept('ON');
  if (updates) parser.expect('DUPLICATE', 'KEY', 'UPDATE');
  const onDuplicate = updates ? parser.list(parseAssignment) : undefined;
  return { kind: 'insert', replace, ignore, table, ...source, onDuplicate, returning: parseReturning(parser) };
}

function parseInsertSource(parser: Parser): Pick<Insert, 'columns' | 'rows' | 'query'> {
  if (parser.accept('SET')) {
    const assignments = parser.list(parseAssignment);
    return { columns: assignments.map(({ column }) => column.name), rows: [assignments.map(({ value }) => value)] };
  }
  let columns: string[] | undefined;
  if (parser.at('(') && !['SELECT', 'WITH', '('].includes(parser.peek().key)) {
    columns = parser.parenthesized(() => (parser.at(')') ? undefined : parser.list(() => parseColumn(parser).name)));
  }
  if (parser.accept('VALUES') || parser.accept('VALUE')) return { columns, rows: parser.list(parseRow) };
  if (!parser.at('SELECT') && !parser.at('WITH') && !parser.at('(')) parser.fail('VALUES, SET or SELECT');
  return { columns, query: parseQuery(parser) };
}

function parseRow(parser: Parser): Expression[] {
  parser.expect('(');
  const row = parser.at(')') ? [] : parser.expressionList();
  parser.expect(')');
  return row;
}

function parseAssignment(parser: Parser): Assignment {
  const column = parseColumn(parser);
  if (!parser.accept(':=')) parser.expect('=');
  return { column, value: parser.expression() };
}

function parseReturning(parser: Parser): Insert['returning'] {
  return parser.accept('RETURNING') ? parser.list(parseSelectItem) : undefined;
}

function parseSelection(parser: Parser): Pick<Update, 'where' | 'orderBy' | 'limit'> {
  const selection = { where: parseWhere(parser), orderBy: parseOrderBy(parser), limit: parseLimit(parser) };
  if (selection.limit?.offset) parser.reject('The LIMIT of an UPDATE or DELETE cannot have an offset');
  return selection;
}

export function parseUpdate(parser: Parser, common?: With): Update {
  const ignore = parseVerb(parser);
  const from = parseTables(parser);
  parser.expect('SET');
  return {
    kind: 'update',
    with: common,
    ignore,
    from,
    assignments: parser.list(parseAssignment),
    ...parseSelection(parser),
  };
}

export function parseDelete(parser: Parser, common?: With): Delete {
  const ignore = parseVerb(parser);
  let targets: string[] | undefined;
  let from: TableExpression | undefined;
  if (!parser.accept('FROM')) {
    targets = parser.list(parseTarget);
    parser.expect('FROM');
  } else if ([',', 'USING'].includes(parser.peek().key) || parser.peek(2).key === '*') {
    targets = parser.list(parseTarget);
    parser.expect('USING');
  } else {
    from = parseTables(parser);
    if (from.kind !== 'table') parser.reject('Name the tables that lose rows, as in DELETE a FROM a JOIN b');
  }
  from ??= parseTables(parser);
  return {
    kind: 'delete',
    with: common,
    ignore,
    targets,
    from,
    ...parseSelection(parser),
    returning: parseReturning(parser),
  };
}

function parseTarget(parser: Parser): string {
  const name = parser.atIdentifier() ? parser.identifier() : parser.fail('FROM');
  parser.accept('.', '*');
  return name;
}
