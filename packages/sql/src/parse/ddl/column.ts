import type { ColumnDefinition, Constraint } from '../../syntax/ddl.js';
import type { Expression } from '../../syntax/index.js';
import type { Parser } from '../parser.js';
import { parsePrimary } from '../primary.js';
import { parseText } from '../terms.js';
import { parseColumnType } from './column-type.js';
import { parseReferences } from './constraint.js';
import { acceptPhrase, parseSetting } from './phrases.js';

const CURRENT_TIME = new Set(['CURRENT_TIMESTAMP', 'NOW', 'LOCALTIME', 'LOCALTIMESTAMP']);

const SERIAL = { type: { name: 'bigint', unsigned: true }, nullable: false, autoIncrement: true };

type Draft = { -readonly [Field in keyof ColumnDefinition]: ColumnDefinition[Field] };

/** Keys, references and checks that are written on the column are added to `constraints`. */
export function parseColumnDefinition(parser: Parser, constraints: Constraint[]): ColumnDefinition {
  const name = parser.identifier();
  const serial = parser.accept('SERIAL');
  const column: Draft = serial ? { name, ...SERIAL } : { name, type: parseColumnType(parser) };
  const own: Constraint[] = [];
  while (parseAttribute(parser, column) || parseColumnConstraint(parser, name, own));
  const keyed = own.some(({ kind }) => kind === 'primary' || kind === 'unique');
  if (serial && !keyed) own.push({ kind: 'unique', parts: [{ column: name }] });
  // MariaDB dumps a JSON column as LONGTEXT with this check.
  const json = column.type.name === 'longtext' ? own.find((constraint) => isJsonCheck(constraint, name)) : undefined;
  constraints.push(...own.filter((constraint) => constraint !== json));
  return json ? { ...column, type: { name: 'json' } } : column;
}

export function parseDefault(parser: Parser): Expression {
  if (parser.accept('-')) return { kind: 'unary', operator: '-', operand: parsePrimary(parser) };
  parser.accept('+');
  return parsePrimary(parser);
}

export function isCurrentTime(expression: Expression): boolean {
  return expression.kind === 'call' && CURRENT_TIME.has(expression.name);
}

function parseAttribute(parser: Parser, column: Draft): boolean {
  if (parser.accept('NOT', 'NULL')) column.nullable = false;
  else if (parser.accept('NULL')) column.nullable = true;
  else if (parser.accept('DEFAULT')) column.default = parseDefault(parser);
  else if (parser.accept('AUTO_INCREMENT')) column.autoIncrement = true;
  else if (parser.accept('COMMENT')) column.comment = parseText(parser);
  else if (parser.accept('INVISIBLE')) column.invisible = true;
  else if (parser.accept('COLLATE')) column.type = { ...column.type, collation: parseSetting(parser).toLowerCase() };
  else if (parser.accept('ON', 'UPDATE')) {
    if (!CURRENT_TIME.has(parser.token.key)) parser.fail('CURRENT_TIMESTAMP');
    column.touchedOnUpdate = isCurrentTime(parsePrimary(parser));
  } else if (acceptPhrase(parser, 'GENERATED ALWAYS AS', 'AS')) {
    const expression = parser.parenthesized(() => parser.expression());
    const storage = acceptPhrase(parser, 'VIRTUAL', 'STORED', 'PERSISTENT') ?? 'VIRTUAL';
    column.generated = { expression, stored: storage !== 'VIRTUAL' };
  } else if (acceptPhrase(parser, 'COLUMN_FORMAT', 'STORAGE', 'SRID', 'REF_SYSTEM_ID')) parseSetting(parser);
  else return acceptPhrase(parser, 'VISIBLE', 'COMPRESSED = ZLIB', 'COMPRESSED') !== undefined;
  return true;
}

function parseColumnConstraint(parser: Parser, column: string, constraints: Constraint[]): boolean {
  const parts = [{ column }];
  const name = parser.accept('CONSTRAINT') && parser.atIdentifier() ? parser.identifier() : undefined;
  if (acceptPhrase(parser, 'PRIMARY KEY', 'KEY')) constraints.unshift({ kind: 'primary', parts });
  else if (acceptPhrase(parser, 'UNIQUE KEY', 'UNIQUE')) constraints.push({ kind: 'unique', name, parts });
  else if (parser.at('REFERENCES')) constraints.push(parseReferences(parser, name, [column]));
  else if (parser.accept('CHECK')) {
    constraints.push({ kind: 'check', name, column, condition: parser.parenthesized(() => parser.expression()) });
  } else return false;
  return true;
}

function isJsonCheck(constraint: Constraint, column: string): boolean {
  if (constraint.kind !== 'check' || constraint.condition.kind !== 'call') return false;
  const { name, args } = constraint.condition;
  return name === 'JSON_VALID' && args[0]?.kind === 'column' && args[0].name === column;
}
