import type { Column, Table } from '@unstale/sql';

/** Part of a row of `SHOW TABLE STATUS`. */
export interface TableRow {
  Name: string;
  Comment: 'VIEW' | '';
}

/** A row of `SHOW COLUMNS`. */
export interface FieldRow {
  Field: string;
  Type: string;
  Null: 'YES' | 'NO';
  Key: 'PRI' | 'UNI' | 'MUL' | '';
  Default: string | null;
  Extra: string;
}

/** Part of a row of `SHOW KEYS`. */
export interface KeyRow {
  Table: string;
  Non_unique: 0 | 1;
  Key_name: string;
  Seq_in_index: number;
  Column_name: string;
  Null: 'YES' | '';
}

export function tableRow(table: Table): TableRow {
  return { Name: table.name, Comment: table.kind === 'view' ? 'VIEW' : '' };
}

export function fieldRows(table: Table): FieldRow[] {
  return table.columns.map((column) => ({
    Field: column.name,
    Type: column.mysqlType,
    Null: column.nullable ? 'YES' : 'NO',
    Key: keyRole(table, column.name),
    Default: defaultOf(column),
    Extra: column.autoIncrement ? 'auto_increment' : '',
  }));
}

export function keyRows(table: Table): KeyRow[] {
  return table.keys.flatMap((key) =>
    key.columns.map((name, index) => ({
      Table: table.name,
      Non_unique: key.kind === 'index' ? 1 : 0,
      Key_name: key.kind === 'primary' ? 'PRIMARY' : key.name,
      Seq_in_index: index + 1,
      Column_name: name,
      Null: table.columns.find((column) => column.name === name)?.nullable ? 'YES' : '',
    })),
  );
}

function keyRole({ keys }: Table, name: string): FieldRow['Key'] {
  if (keys.some((key) => key.kind === 'primary' && key.columns.includes(name))) return 'PRI';
  const leading = keys.filter((key) => key.columns[0] === name);
  if (leading.some((key) => key.kind === 'unique' && key.columns.length === 1)) return 'UNI';
  return leading.length > 0 ? 'MUL' : '';
}

/** The schema has the engine's expression; MySQL shows a constant's plain value. */
function defaultOf(column: Column): string | null {
  const expression = column.default?.replace(/::[\w "]+(\([\d,]+\))?$/, '');
  if (expression === undefined || column.autoIncrement || /^null$/i.test(expression)) return null;
  const quoted = /^'((?:[^']|'')*)'$/.exec(expression)?.[1];
  if (quoted !== undefined) return quoted.replaceAll("''", "'");
  return /current_timestamp|\bnow\b/i.test(expression) ? 'current_timestamp()' : expression;
}
