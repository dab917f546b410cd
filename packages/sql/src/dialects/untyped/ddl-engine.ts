import { integerRange, valueTypeOf } from '../../ddl/column-types.js';
import { columnTypeOf, type PlannedColumn } from '../../ddl/plan/column-changes.js';
import { constantDefault } from '../../ddl/plan/defaults.js';
import { columnsOf, isUnique, type PlannedKey } from '../../ddl/plan/key-changes.js';
import { shortened } from '../../ddl/plan/names.js';
import type { DdlEngine } from '../../ddl/plan/plan.js';
import type { TableChange } from '../../ddl/plan/table-change.js';
import type { ForeignKey } from '../../schema/schema.js';
import type { ColumnDefinition, ColumnType } from '../../syntax/ddl.js';
import type { Literal } from '../../syntax/index.js';
import type { UntypedPrinter } from './statements.js';

/** The parts of DDL that Oracle and SQL Server spell differently. */
export interface DdlSpelling {
  readonly longestName: number;
  /** `keyed` columns need a type that can be indexed. */
  type(type: ColumnType, keyed: boolean): string | undefined;
  identity(start: string): string;
  /** Whether a column of this type can be declared NOT NULL. */
  supportsNotNull(type: ColumnType): boolean;
  actions(key: ForeignKey): string | undefined;
  /** The clause that keeps a unique index from treating NULLs as equal. */
  uniqueFilter(columns: readonly string[]): string;
  dropIndex(index: string, table: string): string;
  renameColumn(table: string, from: string, to: string): string;
}

export function integerDigits(type: ColumnType): number {
  return String(integerRange(type)[1]).length;
}

export function untypedEngine(printer: UntypedPrinter, spelling: DdlSpelling): DdlEngine {
  const name = (text: string) => printer.name(text);
  const list = (names: readonly string[]) => `(${names.map(name).join(', ')})`;
  // Names of indexes and constraints are shared by a whole schema here, so they start with their table's.
  const ownName = (change: TableChange, key: string) =>
    name(
      shortened(key.startsWith(`${change.table.name}_`) ? key : `${change.table.name}_${key}`, spelling.longestName),
    );

  function initialValue(definition: ColumnDefinition): string | undefined {
    const value = constantDefault(definition);
    if (value === undefined) return definition.default && printer.operand(definition.default);
    const { kind } = valueTypeOf(definition.type);
    if (value !== null && kind.startsWith('date') && value.startsWith('0000')) printer.refuse('The zero date');
    return value === null ? undefined : printer.literal({ kind: 'literal', type: kind as Literal['type'], value });
  }

  function column(planned: PlannedColumn, change: TableChange): string {
    const definition = planned.definition!;
    const { type, generated, touchedOnUpdate, autoIncrement } = definition;
    if (generated ?? touchedOnUpdate) printer.refuse(generated ? 'A generated column' : 'ON UPDATE CURRENT_TIMESTAMP');
    const keyed = change.keys.all.some((key) => columnsOf(key).includes(planned.name));
    const initial = initialValue(definition);
    return [
      name(planned.name),
      spelling.type(columnTypeOf(planned), keyed) ??
        printer.refuse(`The type ${type.name.toUpperCase()}${keyed ? ' in a key' : ''}`),
      autoIncrement && spelling.identity(change.options.autoIncrement ?? '1'),
      initial && `DEFAULT ${initial}`,
      definition.nullable === false && spelling.supportsNotNull(type) && 'NOT NULL',
      type.name === 'enum' &&
        `CHECK (${name(planned.name)} IN (${type.members!.map((member) => printer.text(member)).join(', ')}))`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  function constraints(change: TableChange): string[] {
    const named = (key: string, sql: string) => `CONSTRAINT ${ownName(change, key)} ${sql}`;
    return [
      ...change.keys.added
        .filter(({ kind }) => kind === 'primary')
        .map((key) => named(key.name, `PRIMARY KEY ${list(columnsOf(key))}`)),
      ...change.addedChecks.map((check) => named(check.name, `CHECK (${printer.condition(check.condition)})`)),
      ...change.addedForeignKeys.map((key) => {
        const actions = spelling.actions(key) ?? printer.refuse(`ON UPDATE ${key.onUpdate}`);
        return named(
          key.name,
          `FOREIGN KEY ${list(key.columns)} REFERENCES ${name(key.referencedTable)} ${list(key.referencedColumns)}${actions}`,
        );
      }),
    ];
  }

  function index(key: PlannedKey, change: TableChange): string {
    if (key.kind === 'fulltext' || key.kind === 'spatial') printer.refuse(`A ${key.kind.toUpperCase()} index`);
    const parts = key.parts.map(({ column, descending }) => name(column) + (descending ? ' DESC' : ''));
    const nullable = columnsOf(key).filter((part) => change.columns.get(part).definition?.nullable !== false);
    const filter = isUnique(key) && nullable.length > 0 ? spelling.uniqueFilter(nullable.map(name)) : '';
    return `CREATE ${isUnique(key) ? 'UNIQUE ' : ''}INDEX ${ownName(change, key.name)} ON ${name(change.table.name)} (${parts.join(', ')})${filter}`;
  }

  const indexes = (change: TableChange) =>
    change.keys.added.filter(({ kind }) => kind !== 'primary').map((key) => index(key, change));

  return {
    createTable(change) {
      const table = name(change.table.name);
      const items = [...change.columns.all.map((planned) => column(planned, change)), ...constraints(change)];
      return [`CREATE TABLE ${table} (\n  ${items.join(',\n  ')}\n)`, ...indexes(change)];
    },
    alterTable(change) {
      const { columns, keys, options } = change;
      if (columns.moved) printer.refuse('FIRST or AFTER');
      if (options.autoIncrement !== undefined) printer.refuse('Changing AUTO_INCREMENT');
      if (columns.all.some(({ existing, definition, newDefault }) => existing && (definition ?? newDefault))) {
        printer.refuse('MODIFY, CHANGE or ALTER COLUMN');
      }
      const table = name(change.table.name);
      const dropConstraint = (key: string) => `ALTER TABLE ${table} DROP CONSTRAINT ${ownName(change, key)}`;
      const added = [
        ...columns.all.filter(({ existing }) => !existing).map((planned) => column(planned, change)),
        ...constraints(change),
      ];
      return [
        ...[...change.droppedForeignKeys, ...change.droppedChecks].map(dropConstraint),
        ...keys.dropped.map((key) =>
          key.kind === 'primary' ? dropConstraint(key.name) : spelling.dropIndex(ownName(change, key.name), table),
        ),
        ...columns.dropped.map((dropped) => `ALTER TABLE ${table} DROP COLUMN ${name(dropped.name)}`),
        ...added.map((item) => `ALTER TABLE ${table} ADD ${item}`),
        ...indexes(change),
      ];
    },
    renameColumns: (table, renames) => renames.map(([from, to]) => spelling.renameColumn(table.name, from, to)),
    dropTables: (tables) => tables.map((table) => `DROP TABLE ${name(table.name)}`),
    truncateTable: (table) => [`TRUNCATE TABLE ${name(table.name)}`],
    copyTable: () => printer.refuse('CREATE TABLE … LIKE'),
    createView: () => printer.refuse('CREATE VIEW'),
    renameTables: () => printer.refuse('RENAME TABLE'),
  };
}
