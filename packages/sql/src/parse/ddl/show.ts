import type { TableReference } from '../../syntax/index.js';
import { Parser } from '../parser.js';
import { parseTableName } from '../tables.js';
import { acceptPhrase, atEnd, textOf } from './phrases.js';

/** SHOW TABLES, SHOW COLUMNS or DESCRIBE. */
export interface Show {
  readonly full: boolean;
  /** Absent for SHOW TABLES. */
  readonly table?: TableReference;
  readonly database?: string;
  /** The pattern after LIKE, as MySQL text. */
  readonly like?: string;
  /** The condition after WHERE, as written. */
  readonly where?: string;
}

/** Returns undefined for any other command. */
export function parseShow(sql: string): Show | undefined {
  const parser = new Parser(sql);
  const show = acceptPhrase(parser, 'DESCRIBE', 'DESC', 'EXPLAIN') ? parseDescribe(parser) : parseListing(parser);
  return atEnd(parser) ? show : undefined;
}

function parseDescribe(parser: Parser): Show | undefined {
  if (!parser.atIdentifier()) return undefined;
  const table = parseTableName(parser);
  const named = parser.atIdentifier() || parser.token.type === 'text';
  return { full: false, table, like: named ? `'${parser.next().value.replace(/['\\]/g, '$&$&')}'` : undefined };
}

function parseListing(parser: Parser): Show | undefined {
  if (!parser.accept('SHOW')) return undefined;
  const full = parser.accept('FULL');
  const what = acceptPhrase(parser, 'TABLES', 'COLUMNS FROM', 'COLUMNS IN', 'FIELDS FROM', 'FIELDS IN');
  if (!what) return undefined;
  const table = what === 'TABLES' ? undefined : parseTableName(parser);
  const database = acceptPhrase(parser, 'FROM', 'IN') && parser.identifier();
  const clause = (word: string) => (parser.accept(word) ? textOf(parser, () => parser.expression()) : undefined);
  return { full, table, database, like: clause('LIKE'), where: clause('WHERE') };
}
