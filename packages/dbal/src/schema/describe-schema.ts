import { defaultOf, logicalName, readColumnType, readMapping, sameName } from '@unstale/sql';
import type { Column, Mapping, ReferentialAction, Schema, Table } from '@unstale/sql';

/** The tables and views, under the names that queries use and in MySQL's terms, whatever the engine. */
export interface DatabaseSchema {
  /** The tables and views. */
  readonly tables: readonly TableSchema[];
}

export interface TableSchema {
  /** The name that queries use. */
  readonly name: string;
  /** Whether it is a table or a view. */
  readonly kind: 'table' | 'view';
  /** Its columns in order. */
  readonly columns: readonly ColumnSchema[];
  /** The primary key, which is called `PRIMARY`, then unique keys, then the others. */
  readonly keys: readonly KeySchema[];
  /** The foreign keys by which it refers to tables. */
  readonly foreignKeys: readonly ForeignKeySchema[];
}

export interface ColumnSchema {
  /** The name that queries use. */
  readonly name: string;
  /** In lower case: `int unsigned`, `varchar(50)`, `enum('a','b')`. The engine's own name for a type that MySQL lacks. */
  readonly type: string;
  /** The first word of `type`. */
  readonly baseType: string;
  /** Characters, bytes or digits, where the type states them. */
  readonly length?: number;
  /** Digits after the point, where the type states them. */
  readonly scale?: number;
  /** Whether the type is UNSIGNED. */
  readonly unsigned: boolean;
  /** The members of an ENUM or a SET. */
  readonly values?: readonly string[];
  /** Whether it can hold NULL. */
  readonly nullable: boolean;
  /** A constant default, as text. */
  readonly default?: string;
  /** Any other default: `CURRENT_TIMESTAMP`, or the engine's own SQL. */
  readonly defaultExpression?: string;
  /** Whether the engine numbers new rows in it. */
  readonly autoIncrement: boolean;
  /** Whether it is computed from other columns. */
  readonly generated: boolean;
}

export interface KeySchema {
  /** The index's name; `PRIMARY` for the primary key. */
  readonly name: string;
  /** Whether it is the primary key, a unique key or a plain index. */
  readonly kind: 'primary' | 'unique' | 'index';
  /** The indexed columns in order. */
  readonly columns: readonly string[];
}

export interface ForeignKeySchema {
  /** The constraint's name. */
  readonly name: string;
  /** The referring columns. */
  readonly columns: readonly string[];
  /** The parent table. */
  readonly referencedTable: string;
  /** The parent's columns, in the order of `columns`. */
  readonly referencedColumns: readonly string[];
  /** What happens to referring rows when the parent row is deleted. */
  readonly onDelete: ReferentialAction;
  /** What happens to referring rows when the parent's key changes. */
  readonly onUpdate: ReferentialAction;
}

export function describeSchema(schemas: readonly Schema[], mapping?: Mapping): DatabaseSchema {
  const renamings = readMapping(mapping);
  const columnsOf = (table: string) => renamings.find(({ physical }) => sameName(physical, table))?.columns;
  const logical = (table: string, columns: readonly string[]) =>
    columns.map((name) => logicalName(columnsOf(table), name));
  // Queries cannot name a table whose real name the mapping uses for another table.
  const isHidden = ({ name }: Table) =>
    !columnsOf(name) && renamings.some((renaming) => sameName(renaming.logical, name));
  const tables = schemas
    .flatMap(({ tables }) => tables.filter((table) => !isHidden(table)))
    .map(({ name: table, kind, columns, keys, foreignKeys }): TableSchema => ({
      name: logicalName(renamings, table),
      kind,
      columns: columns.map((column) => describeColumn(logicalName(columnsOf(table), column.name), column)),
      keys: keys.map(({ name, kind, columns }) => ({ name, kind, columns: logical(table, columns) })),
      foreignKeys: foreignKeys.map((key) => ({
        ...key,
        columns: logical(table, key.columns),
        referencedTable: logicalName(renamings, key.referencedTable),
        referencedColumns: logical(key.referencedTable, key.referencedColumns),
      })),
    }));
  return { tables: tables.sort((a, b) => (a.name < b.name ? -1 : 1)) };
}

function describeColumn(name: string, column: Column): ColumnSchema {
  const type = column.mysqlType.includes('(') ? readColumnType(column.mysqlType) : undefined;
  const { literal, expression } = defaultOf(column);
  return {
    name,
    type: column.mysqlType,
    baseType: /^\w*/.exec(column.mysqlType)![0],
    ...(type?.length !== undefined && { length: type.length }),
    ...(type?.scale !== undefined && { scale: type.scale }),
    unsigned: / unsigned( zerofill)?$/.test(column.mysqlType),
    ...(type?.members && { values: type.members }),
    nullable: column.nullable,
    ...(literal !== undefined && { default: literal }),
    ...(expression !== undefined && { defaultExpression: expression }),
    autoIncrement: column.autoIncrement === true,
    generated: column.generated === true,
  };
}
