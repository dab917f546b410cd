import { didYouMean } from '@unstale/core';
import { TYPE_KINDS } from '../../ddl/column-types.js';
import type { ColumnType } from '../../syntax/ddl.js';
import { Parser } from '../parser.js';
import { parseText } from '../terms.js';
import { acceptPhrase, parseSetting, parseSize } from './phrases.js';

/** A phrase must come before any shorter one that it starts with, because the first match wins. */
const SYNONYMS: Readonly<Record<string, string>> = {
  'DOUBLE PRECISION': 'double',
  'CHARACTER VARYING': 'varchar',
  'CHAR VARYING': 'varchar',
  'NCHAR VARYING': 'varchar',
  'LONG VARBINARY': 'mediumblob',
  'LONG VARCHAR': 'mediumtext',
  LONG: 'mediumtext',
  CHARACTER: 'char',
  NCHAR: 'char',
  NVARCHAR: 'varchar',
  INTEGER: 'int',
  INT1: 'tinyint',
  INT2: 'smallint',
  INT3: 'mediumint',
  INT4: 'int',
  INT8: 'bigint',
  MIDDLEINT: 'mediumint',
  DEC: 'decimal',
  NUMERIC: 'decimal',
  FIXED: 'decimal',
  REAL: 'double',
  FLOAT4: 'float',
  FLOAT8: 'double',
};

const SYNONYM_PHRASES = Object.keys(SYNONYMS);

const LONGEST: Readonly<Record<string, number>> = {
  bit: 64,
  decimal: 65,
  char: 255,
  binary: 255,
  varchar: 65535,
  varbinary: 65535,
  datetime: 6,
  timestamp: 6,
  time: 6,
};

export function parseColumnType(parser: Parser): ColumnType {
  if (acceptPhrase(parser, 'BOOL', 'BOOLEAN')) return { name: 'tinyint', length: 1 };
  let type = withSize(parser, parseTypeName(parser));
  for (;;) {
    if (parser.accept('UNSIGNED')) type = { ...type, unsigned: true };
    else if (parser.accept('ZEROFILL')) type = { ...type, unsigned: true, zerofill: true };
    else if (parser.accept('BINARY')) type = { ...type, collation: 'binary' };
    else if (parser.accept('COLLATE')) type = { ...type, collation: parseSetting(parser).toLowerCase() };
    else if (acceptPhrase(parser, 'CHARACTER SET', 'CHAR SET', 'CHARSET')) type = inCharset(type, parseSetting(parser));
    else if (parser.accept('ASCII')) type = inCharset(type, 'latin1');
    else if (!acceptPhrase(parser, 'SIGNED', 'UNICODE')) return type;
  }
}

/** Reads a type as a catalogue gives it. Returns undefined for one that MySQL lacks. */
export function readColumnType(text: string): ColumnType | undefined {
  try {
    const parser = new Parser(text);
    const type = parseColumnType(parser);
    return parser.token.type === 'end' ? type : undefined;
  } catch {
    return undefined;
  }
}

function parseTypeName(parser: Parser): string {
  parser.accept('NATIONAL');
  const synonym = acceptPhrase(parser, ...SYNONYM_PHRASES);
  if (synonym) return SYNONYMS[synonym]!;
  const name = parser.token.key.toLowerCase();
  if (TYPE_KINDS.has(name)) return parser.next().key.toLowerCase();
  if (parser.token.type !== 'word') parser.fail("a column's type");
  return parser.reject(`MySQL has no type ${parser.token.key}.${didYouMean(name, TYPE_KINDS.keys())} It stands`);
}

function withSize(parser: Parser, name: string): ColumnType {
  if (name === 'enum' || name === 'set') {
    const members = parser.parenthesized(() => parser.list(parseText));
    return { name, members: members.map((member) => member.trimEnd()) };
  }
  if (name === 'varchar' || name === 'varbinary') parser.expect('(');
  else if (!parser.accept('(')) {
    if (name === 'decimal') return { name, length: 10, scale: 0 };
    return name === 'char' || name === 'binary' || name === 'bit' ? { name, length: 1 } : { name };
  }
  const length = parseSize(parser);
  const scale = /^(decimal|float|double)$/.test(name) && parser.accept(',') ? parseSize(parser) : undefined;
  if (length > (LONGEST[name] ?? Infinity)) parser.reject(`The size of ${name} is limited to ${LONGEST[name]}`);
  if (scale !== undefined && scale > Math.min(length, 38)) parser.reject(`The scale of ${name} is too large`);
  parser.expect(')');
  if (name === 'decimal') return { name, length, scale: scale ?? 0 };
  if (name === 'float' && scale === undefined) return { name: length > 24 ? 'double' : name };
  if (name === 'text' || name === 'blob') return { name: sizeClass(name === 'text' ? length * 4 : length) + name };
  return TYPE_KINDS.get(name)!.endsWith('time') && length === 0 ? { name } : { name, length, scale };
}

function sizeClass(bytes: number): string {
  if (bytes === 0) return '';
  return bytes < 2 ** 8 ? 'tiny' : bytes < 2 ** 16 ? '' : bytes < 2 ** 24 ? 'medium' : 'long';
}

function inCharset(type: ColumnType, charset: string): ColumnType {
  if (charset.toLowerCase() !== 'binary') return { ...type, charset };
  if (type.members) return { ...type, charset, collation: 'binary' };
  return { ...type, name: type.name.replace('char', 'binary').replace('text', 'blob') };
}
