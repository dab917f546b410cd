import type { ReferentialAction } from '../../schema/schema.js';
import type { Constraint, ForeignKeyDefinition, KeyDefinition, KeyPart } from '../../syntax/ddl.js';
import type { Parser } from '../parser.js';
import { parseTableName } from '../tables.js';
import { acceptIfNotExists, acceptPhrase, parseNameList, parseSetting, parseSize, textOf } from './phrases.js';

const STARTS = new Set(['CONSTRAINT', 'PRIMARY', 'UNIQUE', 'KEY', 'INDEX', 'FULLTEXT', 'SPATIAL', 'FOREIGN', 'CHECK']);

export function atConstraint(parser: Parser): boolean {
  return STARTS.has(parser.token.key);
}

/** `optional` tells whether it had IF NOT EXISTS. */
export function parseConstraint(parser: Parser): { constraint: Constraint; optional: boolean } {
  let optional = false;
  const parseName = (): string | undefined => {
    optional = acceptIfNotExists(parser) || optional;
    return parser.atIdentifier() ? parser.identifier() : undefined;
  };
  const symbol = parser.accept('CONSTRAINT') ? parseName() : undefined;
  if (parser.accept('CHECK')) {
    const condition = parser.parenthesized(() => parser.expression());
    return { constraint: { kind: 'check', name: symbol, condition }, optional };
  }
  if (parser.accept('FOREIGN', 'KEY')) {
    const name = parseName();
    return { constraint: parseReferences(parser, symbol ?? name, parseNameList(parser)), optional };
  }
  const kind = parseKeyKind(parser);
  const name = parseName() ?? symbol;
  return { constraint: parseKeyBody(parser, kind, kind === 'primary' ? undefined : name), optional };
}

export function parseKeyKind(parser: Parser): KeyDefinition['kind'] {
  const special = acceptPhrase(parser, 'PRIMARY', 'UNIQUE', 'FULLTEXT', 'SPATIAL');
  if (!acceptPhrase(parser, 'KEY', 'INDEX') && !special) parser.fail('KEY, UNIQUE, FOREIGN KEY or CHECK');
  return (special?.toLowerCase() ?? 'index') as KeyDefinition['kind'];
}

export function parseKeyBody(parser: Parser, kind: KeyDefinition['kind'], name: string | undefined): KeyDefinition {
  const before = parseKeyOptions(parser);
  const parts = parser.parenthesized(() => parser.list(parseKeyPart));
  return { kind, name, parts, options: `${before} ${parseKeyOptions(parser)}`.trim() || undefined };
}

export function parseKeyOptions(parser: Parser): string {
  return textOf(parser, () => {
    for (;;) {
      if (acceptPhrase(parser, 'USING', 'TYPE', 'COMMENT', 'KEY_BLOCK_SIZE', 'WITH PARSER')) parseSetting(parser);
      else if (!acceptPhrase(parser, 'VISIBLE', 'INVISIBLE', 'IGNORED', 'NOT IGNORED')) return;
    }
  });
}

function parseKeyPart(parser: Parser): KeyPart {
  if (parser.at('(')) parser.refuse('An index on an expression');
  const column = parser.identifier();
  const length = parser.at('(') ? parser.parenthesized(parseSize) : undefined;
  return { column, length, descending: acceptPhrase(parser, 'ASC', 'DESC') === 'DESC' || undefined };
}

export function parseReferences(parser: Parser, name: string | undefined, columns: string[]): ForeignKeyDefinition {
  parser.expect('REFERENCES');
  const table = parseTableName(parser);
  const referencedColumns = parser.at('(') ? parseNameList(parser) : undefined;
  let key: ForeignKeyDefinition = { kind: 'foreign', name, columns, table, referencedColumns };
  if (parser.accept('MATCH')) parseSetting(parser);
  for (;;) {
    if (parser.accept('ON', 'DELETE')) key = { ...key, onDelete: parseAction(parser) };
    else if (parser.accept('ON', 'UPDATE')) key = { ...key, onUpdate: parseAction(parser) };
    else return key;
  }
}

function parseAction(parser: Parser): ReferentialAction {
  return (
    acceptPhrase(parser, 'CASCADE', 'RESTRICT', 'SET NULL', 'SET DEFAULT', 'NO ACTION') ??
    parser.fail('CASCADE, RESTRICT, SET NULL or NO ACTION')
  );
}
