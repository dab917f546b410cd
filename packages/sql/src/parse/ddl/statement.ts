import type { CreateView, DdlStatement, RenameTables, ServerCommand } from '../../syntax/ddl.js';
import type { Parser } from '../parser.js';
import { parseQuery } from '../query.js';
import { parseTableName } from '../tables.js';
import { parseAlterTable, parseCreateIndex, parseDropIndex } from './alter-table.js';
import { parseCreateTable } from './create-table.js';
import {
  acceptIfExists,
  acceptIfNotExists,
  acceptPhrase,
  atEnd,
  parseNameList,
  parseSetting,
  skipWait,
  textOf,
} from './phrases.js';

const words = (text: string) => new Set(text.split(' '));

const STORED_PROGRAMS = words('TRIGGER PROCEDURE FUNCTION EVENT PACKAGE');
const SERVER_OBJECTS = words('DATABASE SCHEMA USER ROLE SEQUENCE SERVER TABLESPACE');
const COMMANDS = words(
  'ANALYZE BEGIN CALL CHECK CHECKSUM COMMIT DEALLOCATE DESC DESCRIBE DO EXECUTE EXPLAIN FLUSH GRANT LOAD LOCK ' +
    'OPTIMIZE PREPARE RELEASE REPAIR REVOKE ROLLBACK SAVEPOINT SET SHOW START UNLOCK USE',
);

/** Reads any statement that is neither a query nor a write. Returns undefined if the text is no statement at all. */
export function parseDdl(parser: Parser): DdlStatement | undefined {
  const verb = parser.token.key;
  if (COMMANDS.has(verb)) return command(parser, parser.next().key);
  if (!acceptPhrase(parser, 'CREATE', 'ALTER', 'DROP', 'RENAME', 'TRUNCATE')) return undefined;
  if (verb === 'TRUNCATE') {
    parser.accept('TABLE');
    const table = parseTableName(parser);
    skipWait(parser);
    return { kind: 'truncateTable', table };
  }
  const orReplace = verb === 'CREATE' && parser.accept('OR', 'REPLACE');
  const attributes = textOf(parser, () => skipAttributes(parser));
  const object = parser.token.key;
  if (STORED_PROGRAMS.has(object) || SERVER_OBJECTS.has(object)) return parseObjectCommand(parser, verb);
  if (verb === 'DROP') return parseDrop(parser);
  if (verb === 'RENAME') return parseRename(parser);
  if (parser.accept('VIEW')) {
    return parseView(parser, verb === 'ALTER' ? 'alter' : orReplace ? 'replace' : 'create', attributes);
  }
  if (verb === 'ALTER') return parseAlterTable(parser);
  if (['INDEX', 'UNIQUE', 'FULLTEXT', 'SPATIAL'].includes(object)) return parseCreateIndex(parser, orReplace);
  return object === 'TABLE' || object === 'TEMPORARY'
    ? parseCreateTable(parser, orReplace)
    : parser.fail('TABLE, INDEX or VIEW');
}

function skipAttributes(parser: Parser): void {
  for (;;) {
    if (acceptPhrase(parser, 'ALGORITHM', 'SQL SECURITY')) parseSetting(parser);
    else if (parser.accept('DEFINER')) {
      parseSetting(parser);
      if (parser.token.type === 'variable') parser.next();
      else parser.accept('(', ')');
    } else if (!parser.accept('AGGREGATE')) return;
  }
}

function parseObjectCommand(parser: Parser, verb: string): ServerCommand {
  const object = parser.next().key;
  if (!acceptIfExists(parser)) acceptIfNotExists(parser);
  let name = parser.next().value;
  if (parser.accept('.')) name = parser.next().value;
  if (verb !== 'DROP' && STORED_PROGRAMS.has(object)) skipBody(parser);
  return { ...command(parser, `${verb} ${object === 'SCHEMA' ? 'DATABASE' : object}`), name };
}

function command(parser: Parser, name: string): ServerCommand {
  while (!atEnd(parser)) {
    if (parser.token.type === 'parameter') parser.parameter();
    else parser.next();
  }
  return { kind: 'command', command: name };
}

function parseDrop(parser: Parser): DdlStatement {
  if (parser.accept('INDEX')) return parseDropIndex(parser);
  const temporary = parser.accept('TEMPORARY');
  const object = acceptPhrase(parser, 'TABLE', 'TABLES', 'VIEW') ?? parser.fail('TABLE, INDEX or VIEW');
  const optional = acceptIfExists(parser);
  const tables = parser.list(parseTableName);
  skipWait(parser);
  const cascade = acceptPhrase(parser, 'CASCADE', 'RESTRICT') === 'CASCADE';
  return { kind: object === 'VIEW' ? 'dropViews' : 'dropTables', tables, optional, temporary, cascade };
}

function parseRename(parser: Parser): RenameTables {
  if (!acceptPhrase(parser, 'TABLE', 'TABLES')) parser.fail('TABLE');
  const optional = acceptIfExists(parser);
  const renames = parser.list(() => {
    const from = parseTableName(parser);
    skipWait(parser);
    parser.expect('TO');
    return { from, to: parseTableName(parser) };
  });
  return { kind: 'renameTables', optional, renames };
}

function parseView(parser: Parser, mode: CreateView['mode'], attributes: string): CreateView {
  const optional = acceptIfNotExists(parser);
  const view = parseTableName(parser);
  const columns = parser.at('(') ? parseNameList(parser) : undefined;
  parser.expect('AS');
  const statement = {
    kind: 'createView',
    view,
    mode,
    optional,
    columns,
    attributes,
    query: parseQuery(parser),
  } as const;
  if (!parser.accept('WITH')) return statement;
  const checkOption = acceptPhrase(parser, 'CASCADED', 'LOCAL') ?? 'CASCADED';
  parser.expect('CHECK', 'OPTION');
  return { ...statement, checkOption };
}

/** A stored program's body has semicolons and labels of its own, so the rest of the text is not read. */
function skipBody(parser: Parser): void {
  parser.token = { type: 'end', value: '', key: '', start: parser.sql.length, end: parser.sql.length };
}
