import type { TableSchema } from '@unstale/dbal';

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

export function tableRow(table: TableSchema): TableRow {
  return { Name: table.name, Comment: table.kind === 'view' ? 'VIEW' : '' };
}

export function fieldRows(table: TableSchema): FieldRow[] {
  return table.columns.map((column) => ({
    Field: column.name,
    Type: column.type,
    Null: column.nullable ? 'YES' : 'NO',
    Key: keyRole(table, column.name),
    Default: column.default ?? column.defaultExpression ?? null,
    Extra: column.autoIncrement ? 'auto_increment' : '',
  }));
}

export function keyRows(table: TableSchema): KeyRow[] {
  return table.keys.flatMap((key) =>
    key.columns.map((name, index) => ({
      Table: table.name,
      Non_unique: key.kind === 'index' ? 1 : 0,
      Key_name: key.name,
      Seq_in_index: index + 1,
      Column_name: name,
      Null: table.columns.find((column) => column.name === name)?.nullable ? 'YES' : '',
    })),
  );
}

function keyRole({ keys }: TableSchema, name: string): FieldRow['Key'] {
  if (keys.some((key) => key.kind === 'primary' && key.columns.includes(name))) return 'PRI';
  const leading = keys.filter((key) => key.columns[0] === name);
  if (leading.some((key) => key.kind === 'unique' && key.columns.length === 1)) return 'UNI';
  return leading.length > 0 ? 'MUL' : '';
}
