import { isCurrentTime } from '../../parse/ddl/column.js';
import type { Table } from '../../schema/schema.js';
import type { ColumnDefinition, ColumnType } from '../../syntax/ddl.js';
import type { ValueKind } from '../../types/value-type.js';
import { BYTE_LIMITS, integerRange, isCaseSensitive, notedCollation, typeText, valueTypeOf } from '../column-types.js';
import { type Note, readNote, writeNote } from '../notes.js';
import { isFolded } from '../plan/column-changes.js';
import { constantDefault, type StoredValue } from '../plan/defaults.js';
import { quoteName } from '../plan/names.js';
import { typeCheckName } from '../plan/type-check.js';
import { SchemaExpressionPrinter, quoteText } from './schema-expression-printer.js';
import type { StoredClause, StoredColumn } from './stored-table.js';

const STRICT_TYPES: Partial<Record<ValueKind, string>> = {
  integer: 'int',
  decimal: 'real',
  double: 'real',
  binary: 'blob',
};

export function clause(kind: string, sql: string): StoredClause {
  return { kind, sql, columns: [] };
}

export function noteComment(note: Note): string | undefined {
  const text = writeNote(note);
  return text ? `/* ${text} */` : undefined;
}

export function storedColumn(definition: ColumnDefinition, table: Table): StoredColumn {
  const { name, type, generated } = definition;
  const valueType = valueTypeOf(type);
  const native = definition.autoIncrement
    ? 'integer'
    : isStrict(table)
      ? (STRICT_TYPES[valueType.kind] ?? 'text')
      : declaredType(type);
  const check = typeCheck(quoteName(name), type);
  const initial = defaultValue(definition, table);
  const clauses = [
    definition.nullable === false && clause('NOT', 'NOT NULL'),
    initial !== undefined && clause('DEFAULT', `DEFAULT ${initial}`),
    isFolded(valueType) && clause('COLLATE', 'COLLATE NOCASE'),
    generated &&
      clause(
        'AS',
        `AS (${fitted(new SchemaExpressionPrinter(table).expression(generated.expression), type)}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
      ),
    check !== undefined && clause('CHECK', `CONSTRAINT ${quoteName(typeCheckName(definition))} CHECK (${check})`),
  ];
  const note = noteComment({
    ...(native !== typeText(type) && { type: typeText(type) }),
    touched: definition.touchedOnUpdate,
    collation: valueType.json ? undefined : notedCollation(type.collation),
    comment: definition.comment,
  });
  return { name, type: native.toUpperCase(), clauses: clauses.filter((part) => !!part), note };
}

export function withCollation(column: StoredColumn, collation: string): StoredColumn {
  const others = column.clauses.filter(({ kind }) => kind !== 'COLLATE');
  return {
    ...column,
    clauses: isCaseSensitive(collation) ? others : [...others, clause('COLLATE', 'COLLATE NOCASE')],
    note: noteComment({ ...readNote(column.note), collation: notedCollation(collation) }),
  };
}

export function columnText({ name, type, clauses, note }: StoredColumn): string {
  // SQLite trims a comment from the end of an added column, and takes one inside a type for part of it.
  return [quoteName(name), note, type, ...clauses.map(({ sql }) => sql)].filter(Boolean).join(' ');
}

export function defaultValue(definition: ColumnDefinition, table: Table): string | undefined {
  const { type, default: written } = definition;
  const constant = constantDefault(definition);
  if (constant !== undefined) return constant === null ? undefined : valueText(constant, type);
  if (!written) return undefined;
  if (!isCurrentTime(written) || valueTypeOf(type).kind !== 'datetime') {
    return `(${fitted(new SchemaExpressionPrinter(table).expression(written), type)})`;
  }
  return type.length
    ? `(substr(strftime('%Y-%m-%d %H:%M:%f', 'now') || '000', 1, ${20 + type.length}))`
    : 'CURRENT_TIMESTAMP';
}

export function valueText(value: NonNullable<StoredValue>, type: ColumnType): string {
  const { kind } = valueTypeOf(type);
  if (kind === 'binary') return `X'${value}'`;
  if (kind === 'integer' || kind === 'decimal' || kind === 'double') return value;
  return value.includes('\0') ? `(${quoteText(value)})` : quoteText(value);
}

function fitted(sql: string, type: ColumnType): string {
  const { kind, scale = 0 } = valueTypeOf(type);
  if (kind === 'date') return `date(${sql})`;
  return kind === 'decimal' || kind === 'integer'
    ? `iif(typeof(${sql}) = 'real', round(${sql}, ${scale}), ${sql})`
    : sql;
}

function isStrict({ definition = '' }: Table): boolean {
  return /\bSTRICT\b[^)]*$/i.test(definition);
}

/** The type to declare. It is MySQL's name wherever SQLite derives the right affinity from that. */
function declaredType(type: ColumnType): string {
  const { kind } = valueTypeOf(type);
  if (kind === 'text' && !/char|text/.test(type.name)) return 'text';
  if (kind === 'binary' && !type.name.includes('blob')) return 'blob';
  if (type.name === 'bit' || type.name === 'year') return 'int';
  if (!type.unsigned) return typeText(type);
  return kind === 'integer' ? `${type.name} unsigned` : typeText({ ...type, unsigned: false, zerofill: false });
}

function typeCheck(column: string, type: ColumnType): string | undefined {
  const { kind } = valueTypeOf(type);
  if (kind === 'integer') {
    const [least, most] = integerRange(type);
    const range =
      most < 2n ** 63n - 1n ? ` AND ${column} BETWEEN ${least} AND ${most}` : least === 0n ? ` AND ${column} >= 0` : '';
    return `typeof(${column}) IN ('integer', 'null')${range}`;
  }
  if (kind === 'decimal' || kind === 'double') {
    const bound = kind === 'decimal' ? ` AND abs(${column}) < 1e${type.length! - type.scale!}` : '';
    return `typeof(${column}) NOT IN ('text', 'blob')${bound}${type.unsigned ? ` AND ${column} >= 0` : ''}`;
  }
  if (type.name === 'json') return `${column} IS NULL OR json_valid(${column})`;
  if (type.name === 'enum') return `${column} IN (${[...type.members!, ''].map(quoteText).join(', ')})`;
  if (type.name === 'set') return setCheck(column, type.members!);
  if (type.name in BYTE_LIMITS) return `length(CAST(${column} AS BLOB)) <= ${BYTE_LIMITS[type.name]}`;
  return (kind === 'text' || kind === 'binary') && type.length !== undefined
    ? `length(${column}) <= ${type.length}`
    : undefined;
}

/**
 * Checks a SET: the lengths of the members that the value contains must add up to its length. A sum stays within
 * SQLite's nesting limit for any number of members.
 */
function setCheck(column: string, members: readonly string[]): string {
  const shares = members.map(
    (member) =>
      `(instr(',' || lower(${column}) || ',', lower(${quoteText(`,${member},`)})) > 0) * ${[...member].length + 1}`,
  );
  return `${column} = '' OR length(${column}) + 1 = ${shares.join(' + ')}`;
}
