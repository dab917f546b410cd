import type { TableSchema } from '@unstale/dbal';

/** Part of a row of `SHOW TABLE STATUS`. */
export interface TableRow {
  /** The table's name. */
  Name: string;
  /** `VIEW` for a view, and empty for a table. */
  Comment: 'VIEW' | '';
}

/** A row of `SHOW COLUMNS`. */
export interface FieldRow {
  /** The column's name. */
  Field: string;
  /** Its type in MySQL's spelling, such as `varchar(255)`. */
  Type: string;
  /** Whether it can hold NULL. */
  Null: 'YES' | 'NO';
  /** `PRI` in the primary key, `UNI` if it is unique by itself, `MUL` if it is the first column of another index. */
  Key: 'PRI' | 'UNI' | 'MUL' | '';
  /** Its default value or expression, or `null` if it has none. */
  Default: string | null;
  /** `auto_increment`, or empty. */
  Extra: string;
}

/** Part of a row of `SHOW KEYS`. */
export interface KeyRow {
  /** The table's name. */
  Table: string;
  /** 0 for a primary or unique key, and 1 for any other index. */
  Non_unique: 0 | 1;
  /** The index's name. */
  Key_name: string;
  /** The column's position in the index, counted from 1. */
  Seq_in_index: number;
  /** The column's name. */
  Column_name: string;
  /** `YES` if the column can hold NULL. */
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
