import type { AlterAction, AlterTable, Constraint, Position } from '../../syntax/ddl.js';
import type { TableReference } from '../../syntax/index.js';
import type { Parser } from '../parser.js';
import { parseTableName } from '../tables.js';
import { parseColumnDefinition, parseDefault } from './column.js';
import { atConstraint, parseConstraint, parseKeyBody, parseKeyKind, parseKeyOptions } from './constraint.js';
import { acceptIfExists, acceptIfNotExists, acceptPhrase, atEnd, skipWait, textOf } from './phrases.js';
import { parseTableOptions } from './table-options.js';

/** What can be done to a partition without changing the table's rows. */
const KEEPS_ROWS = /^(ADD|REORGANIZE|COALESCE|REBUILD|ANALYZE|OPTIMIZE|CHECK|REPAIR)$/;

export function parseAlterTable(parser: Parser): AlterTable {
  parser.accept('ONLINE');
  const ignore = parser.accept('IGNORE');
  parser.expect('TABLE');
  const optional = acceptIfExists(parser);
  const table = parseTableName(parser);
  skipWait(parser);
  const actions = atEnd(parser) ? [] : parser.list(parseAction).flat();
  // No comma comes before a new partitioning.
  if (atRepartitioning(parser)) actions.push(restAsOptions(parser));
  return { kind: 'alterTable', table, optional, ignore, actions };
}

export function parseCreateIndex(parser: Parser, orReplace: boolean): AlterTable {
  const kind = parseKeyKind(parser);
  const optional = acceptIfNotExists(parser);
  const name = parser.identifier();
  parseKeyOptions(parser);
  parser.expect('ON');
  const table = parseTableName(parser);
  const add: AlterAction = { action: 'addConstraint', optional, constraint: parseKeyBody(parser, kind, name) };
  return indexChange(parser, table, orReplace ? [{ action: 'dropKey', optional: true, name }, add] : [add]);
}

export function parseDropIndex(parser: Parser): AlterTable {
  const optional = acceptIfExists(parser);
  const name = parser.identifier();
  parser.expect('ON');
  return indexChange(parser, parseTableName(parser), [{ action: 'dropKey', optional, name }]);
}

function indexChange(parser: Parser, table: TableReference, actions: AlterAction[]): AlterTable {
  skipWait(parser);
  const options = parseTableOptions(parser, false);
  if (options.text) actions.push({ action: 'setOptions', options });
  return { kind: 'alterTable', table, optional: false, ignore: false, actions };
}

function parseAction(parser: Parser): AlterAction | AlterAction[] {
  const following = parser.peek().key;
  if (atRepartitioning(parser)) return restAsOptions(parser);
  if (following === 'PARTITION' && parser.token.type === 'word')
    return restAsOptions(parser, KEEPS_ROWS.test(parser.token.key) ? undefined : 'Changing the rows of partitions');
  if (parser.at('ORDER')) return restAsOptions(parser, 'ALTER TABLE … ORDER BY');
  if (following === 'SYSTEM' && parser.peek(2).key === 'VERSIONING') return restAsOptions(parser, 'SYSTEM VERSIONING');
  if (parser.accept('ADD')) return parseAdd(parser);
  if (parser.accept('DROP')) return parseDrop(parser);
  if (parser.accept('RENAME')) return parseRename(parser);
  if (parser.at('MODIFY') || parser.at('CHANGE')) return parseChange(parser);
  if (parser.accept('ALTER')) return parseAlterColumn(parser);
  if (parser.accept('CONVERT', 'TO')) return { action: 'convert', options: parseTableOptions(parser, false) };
  const harmless = acceptPhrase(parser, 'DISABLE KEYS', 'ENABLE KEYS', 'FORCE');
  const options = harmless ? { text: harmless } : parseTableOptions(parser, false);
  return options.text
    ? { action: 'setOptions', options }
    : parser.fail('ADD, DROP, MODIFY, CHANGE, RENAME or an option');
}

function atRepartitioning(parser: Parser): boolean {
  return parser.at('PARTITION') || (parser.at('REMOVE') && parser.peek().key === 'PARTITIONING');
}

/** The rest of the statement, which only MySQL gets. Other engines ignore it, or refuse it as `construct`. */
function restAsOptions(parser: Parser, construct?: string): AlterAction {
  const text = textOf(parser, () => {
    while (!atEnd(parser)) parser.next();
  });
  return { action: 'setOptions', options: { text, unportable: construct } };
}

function parseAdd(parser: Parser, outerOptional = false): AlterAction[] {
  if (atConstraint(parser)) return [{ action: 'addConstraint', ...parseConstraint(parser) }];
  parser.accept('COLUMN');
  const optional = acceptIfNotExists(parser) || outerOptional;
  if (parser.at('(')) return parser.parenthesized(() => parser.list(() => parseAdd(parser, optional)).flat());
  const constraints: Constraint[] = [];
  const column = parseColumnDefinition(parser, constraints);
  return [{ action: 'addColumn', optional, column, position: parsePosition(parser) }, ...adding(constraints, optional)];
}

function parseChange(parser: Parser): AlterAction[] {
  const renames = parser.next().key === 'CHANGE';
  parser.accept('COLUMN');
  const optional = acceptIfExists(parser);
  const from = renames ? parser.identifier() : undefined;
  const constraints: Constraint[] = [];
  const column = parseColumnDefinition(parser, constraints);
  const position = parsePosition(parser);
  return [{ action: 'changeColumn', optional, name: from ?? column.name, column, position }, ...adding(constraints)];
}

function adding(constraints: Constraint[], optional = false): AlterAction[] {
  return constraints.map((constraint) => ({ action: 'addConstraint', optional, constraint }));
}

function parsePosition(parser: Parser): Position | undefined {
  if (parser.accept('AFTER')) return { after: parser.identifier() };
  return parser.accept('FIRST') ? {} : undefined;
}

function parseDrop(parser: Parser): AlterAction {
  if (parser.accept('PRIMARY', 'KEY')) return { action: 'dropKey', name: 'PRIMARY' };
  const actions = {
    KEY: 'dropKey',
    INDEX: 'dropKey',
    'FOREIGN KEY': 'dropForeignKey',
    CONSTRAINT: 'dropConstraint',
    CHECK: 'dropConstraint',
    COLUMN: 'dropColumn',
  } as const;
  const what = acceptPhrase(parser, ...(Object.keys(actions) as (keyof typeof actions)[])) ?? 'COLUMN';
  const action = { action: actions[what], optional: acceptIfExists(parser), name: parser.identifier() };
  acceptPhrase(parser, 'RESTRICT', 'CASCADE');
  return action;
}

function parseRename(parser: Parser): AlterAction {
  const what = acceptPhrase(parser, 'COLUMN', 'INDEX', 'KEY');
  if (!what) {
    acceptPhrase(parser, 'TO', 'AS');
    return { action: 'renameTable', to: parseTableName(parser) };
  }
  const optional = acceptIfExists(parser);
  const name = parser.identifier();
  parser.expect('TO');
  return { action: what === 'COLUMN' ? 'renameColumn' : 'renameKey', optional, name, to: parser.identifier() };
}

function parseAlterColumn(parser: Parser): AlterAction {
  parser.accept('COLUMN');
  const optional = acceptIfExists(parser);
  const name = parser.identifier();
  if (parser.accept('DROP', 'DEFAULT')) return { action: 'setDefault', optional, name };
  parser.expect('SET', 'DEFAULT');
  return { action: 'setDefault', optional, name, default: parseDefault(parser) };
}
