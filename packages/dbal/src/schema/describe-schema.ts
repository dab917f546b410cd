import { defaultOf, logicalName, readColumnType, readMapping, sameName } from '@unstale/sql';
import type { Column, Mapping, ReferentialAction, Schema, Table } from '@unstale/sql';

/** The tables and views, under the names that queries use and in MySQL's terms, whatever the engine. */
export interface DatabaseSchema {
  readonly tables: readonly TableSchema[];
}

export interface TableSchema {
  readonly name: string;
  readonly kind: 'table' | 'view';
  readonly columns: readonly ColumnSchema[];
  /** The primary key, which is called `PRIMARY`, then unique keys, then the others. */
  readonly keys: readonly KeySchema[];
  readonly foreignKeys: readonly ForeignKeySchema[];
}

export interface ColumnSchema {
  readonly name: string;
  /** In lower case: `int unsigned`, `varchar(50)`, `enum('a','b')`. The engine's own name for a type that MySQL lacks. */
  readonly type: string;
  /** The first word of `type`. */
  readonly baseType: string;
  /** Characters, bytes or digits, where the type states them. */
  readonly length?: number;
  readonly scale?: number;
  readonly unsigned: boolean;
  /** The members of an ENUM or a SET. */
  readonly values?: readonly string[];
  readonly nullable: boolean;
  /** A constant default, as text. */
  readonly default?: string;
  /** Any other default: `CURRENT_TIMESTAMP`, or the engine's own SQL. */
  readonly defaultExpression?: string;
  readonly autoIncrement: boolean;
  readonly generated: boolean;
}

export interface KeySchema {
  readonly name: string;
  readonly kind: 'primary' | 'unique' | 'index';
  readonly columns: readonly string[];
}

export interface ForeignKeySchema {
  readonly name: string;
  readonly columns: readonly string[];
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export function describeSchema(schemas: readonly Schema[], mapping?: Mapping): DatabaseSchema {
  const renamings = readMapping(mapping);
  const columnsOf = (table: string) => renamings.find(({ physical }) => sameName(physical, table))?.columns;
  const logical = (table: string, columns: readonly string[]) =>
    columns.map((name) => logicalName(columnsOf(table), name));
  // A table whose own name the mapping has given to another is out of the queries' reach.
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
