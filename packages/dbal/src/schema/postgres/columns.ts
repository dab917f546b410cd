import { readColumnType, readNote, type Column } from '@unstale/sql';
import { typing, withNote, type Typing } from '../columns.js';
import type { ColumnRow } from './catalogue.js';

const named = (name: string) => typing({ name });

/** The types that MySQL spells differently, or that mean something else without a size. */
const TYPES: ReadonlyMap<string, Typing> = new Map([
  ['boolean', { type: { kind: 'boolean' }, mysqlType: 'tinyint(1)' }],
  ['numeric', { type: { kind: 'decimal' }, mysqlType: 'decimal' }],
  ['timestamp', { type: { kind: 'datetime' }, mysqlType: 'datetime(6)' }],
  ['time', { type: { kind: 'time' }, mysqlType: 'time(6)' }],
  ['real', named('float')],
  ['bytea', named('longblob')],
  ['jsonb', named('json')],
  ...['text', 'character varying', 'bpchar', 'name', 'citext'].map((name) => [name, named('longtext')] as const),
]);

export function columnOf(row: ColumnRow): Column {
  const sequence = row.sequence ?? /^nextval\('(.+)'::regclass\)$/.exec(row.default ?? '')?.[1]?.replaceAll("''", "'");
  const column = {
    name: row.name,
    ...(row.members ? typing({ name: 'enum', members: JSON.parse(row.members) as string[] }) : typingOf(row.base)),
    nativeType: row.type,
    nullable: !row.required,
    ...(row.default !== null && { default: row.default }),
    ...(sequence && { autoIncrement: true, sequence }),
    ...(row.generated === 1 && { generated: true }),
    ...(row.collation !== null && { collation: row.collation }),
  };
  return withNote(column, readNote(row.comment));
}

function typingOf(native: string): Typing {
  const plain = native.replace(/ with(out)? time zone$/, '').replace(/^interval(?=\(|$)/, 'time');
  const known = TYPES.get(plain);
  if (known) return known;
  const type = /^(bit|point|polygon|geometry)|\[/.test(plain)
    ? undefined
    : readColumnType(plain.replace(/^timestamp/, 'datetime'));
  if (type) return typing(type);
  return /^character varying\(\d+\)$/.test(plain)
    ? named('longtext')
    : { type: { kind: 'unknown' }, mysqlType: native };
}
