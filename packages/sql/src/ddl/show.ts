import { LATIN1_COLLATION } from '../collation/collations.js';
import type { CompileOptions } from '../compile/options.js';
import { logicalName, physicalName, readMapping, sameName } from '../mapping/names.js';
import { parseShow, type Show } from '../parse/ddl/show.js';
import { Printer } from '../print/printer.js';
import type { Column, Schema, Table } from '../schema/schema.js';
import { requireTable, tablesOfDatabase } from '../scopes/require-table.js';
import { defaultOf } from './read-default.js';

type Row = Record<string, string | null>;

/** The display widths that MariaDB shows for a type that states none: signed, then unsigned. */
const WIDTHS = new Map(
  Object.entries({
    tinyint: [4, 3],
    smallint: [6, 5],
    mediumint: [9, 8],
    int: [11, 10],
    bigint: [20, 20],
    year: [4, 4],
  }),
);

/**
 * SHOW TABLES, SHOW COLUMNS or DESCRIBE as a MySQL query of constants from the schema. Undefined for another command, and
 * for an engine that has these itself.
 */
export function showAsQuery(sql: string, options: CompileOptions): string | undefined {
  const { dialect, schema } = options;
  const show = schema && (dialect === 'sqlite' || dialect === 'postgres') && parseShow(sql);
  if (!show) return undefined;
  const rows = show.table ? columnRows(show, schema, options) : tableRows(show, schema, options);
  const printer = new Printer();
  const selects = rows.map((row) => {
    const items = Object.entries(row).map(
      ([name, value]) => `${value === null ? 'CAST(NULL AS CHAR)' : printer.text(value)} AS ${printer.name(name)}`,
    );
    return `SELECT ${items.join(', ')}`;
  });
  const first = printer.name(Object.keys(rows[0]!)[0]!);
  const filter = show.like ? `${first} LIKE ${show.like}` : (show.where ?? 'TRUE');
  return `SELECT * FROM (${selects.join(' UNION ALL ')}) AS shown WHERE ${first} IS NOT NULL AND (${filter})`;
}

/** Without any table there is one row of NULL, which names the columns and is then left out. */
function tableRows({ full, database, like }: Show, schema: Schema, options: CompileOptions): Row[] {
  const renamings = readMapping(options.mapping);
  const isOwn = database === undefined || database === options.database;
  const tables = (isOwn ? schema.tables : tablesOfDatabase(schema, options.dialect, database))
    .map(({ name, kind }) => ({ name: logicalName(renamings, name), kind }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const heading = `Tables_in_${database ?? options.database ?? 'main'}${like ? ` (${like.replace(/^['"]|['"]$/g, '')})` : ''}`;
  return (tables.length > 0 ? tables : [undefined]).map((table) => ({
    [heading]: table?.name ?? null,
    ...(full && { Table_type: table?.kind === 'view' ? 'VIEW' : 'BASE TABLE' }),
  }));
}

function columnRows({ full, table: named, database: from }: Show, schema: Schema, options: CompileOptions): Row[] {
  const renamings = readMapping(options.mapping);
  const database = from ?? named!.database;
  const table = requireTable(schema, options.dialect, {
    name: physicalName(renamings, named!.name),
    database: database === options.database ? undefined : database,
  });
  const columns = renamings.find(({ physical }) => sameName(physical, table.name))?.columns;
  return table.columns.map((column) => {
    const { literal, expression } = defaultOf(column);
    const now = `current_timestamp(${column.type.scale || ''})`;
    const generated = `${options.dialect === 'postgres' ? 'STORED' : 'VIRTUAL'} GENERATED`;
    return {
      Field: logicalName(columns, column.name),
      Type: shownType(column),
      ...(full && { Collation: shownCollation(column) }),
      Null: column.nullable ? 'YES' : 'NO',
      Key: shownKey(table, column),
      Default: literal ?? (expression === 'CURRENT_TIMESTAMP' ? now : expression) ?? null,
      Extra: column.autoIncrement
        ? 'auto_increment'
        : column.touchedOnUpdate
          ? `on update ${now}`
          : column.generated
            ? generated
            : '',
      ...(full && { Privileges: 'select,insert,update,references', Comment: column.comment ?? '' }),
    };
  });
}

function shownType({ mysqlType, type }: Column): string {
  if (mysqlType === 'json') return 'longtext';
  return mysqlType.replace(/^\w+(?= |$)/, (name) => {
    const width = WIDTHS.get(name)?.[type.unsigned ? 1 : 0];
    return width ? `${name}(${width})` : name;
  });
}

function shownCollation({ type: { kind, caseSensitive, collation = 'general_ci' } }: Column): string | null {
  if (kind !== 'text') return null;
  return collation === LATIN1_COLLATION ? collation : `utf8mb4_${caseSensitive ? 'bin' : collation}`;
}

/** Without a primary key, the first unique key that cannot hold NULL counts as one. */
function shownKey({ keys, columns }: Table, { name }: Column): string {
  const isRequired = (part: string) => columns.some((column) => column.name === part && !column.nullable);
  const primary = keys.find(
    (key) => key.kind === 'primary' || (key.kind === 'unique' && key.columns.every(isRequired)),
  );
  if (primary?.columns.includes(name)) return 'PRI';
  const led = keys.filter((key) => key.columns[0] === name);
  return led.some((key) => key.kind === 'unique' && key.columns.length === 1) ? 'UNI' : led.length > 0 ? 'MUL' : '';
}
