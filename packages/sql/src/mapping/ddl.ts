import type { Mapping } from '../compile/options.js';
import { freeName } from '../ddl/plan/names.js';
import { findTable } from '../schema/lookup.js';
import type { Schema } from '../schema/schema.js';
import type * as Ddl from '../syntax/ddl.js';
import type { Expression, Query, TableReference } from '../syntax/index.js';
import { mapChildren, type Node } from '../syntax/walk.js';
import { applyMapping } from './index.js';
import { physicalName, readMapping, renamingOf, type TableRenaming } from './names.js';
import { renameResult } from './result-names.js';

type Rename = (column: string) => string;

/** For the expressions of a table's definition, which can name no other table. */
export function renameColumns(expression: Expression, rename: Rename): Expression {
  const change = (node: Node): Node =>
    node.kind === 'column' ? { kind: 'column', name: rename(node.name) } : mapChildren(node, change);
  return change(expression) as Expression;
}

/** Applies the mapping to a DDL statement. Returns `statement` itself if the mapping has none of its tables. */
export function applyMappingToDdl(
  statement: Ddl.DdlStatement,
  mapping: Mapping | undefined,
  schema?: Schema,
): Ddl.DdlStatement {
  const mapper = new DdlMapper(mapping, schema);
  const mapped = mapper.statement(statement);
  return mapper.changed ? mapped : statement;
}

class DdlMapper {
  changed = false;
  readonly #tables: readonly TableRenaming[];

  constructor(
    private readonly mapping: Mapping | undefined,
    private readonly schema: Schema | undefined,
  ) {
    this.#tables = readMapping(mapping);
  }

  statement(node: Ddl.DdlStatement): Ddl.DdlStatement {
    switch (node.kind) {
      case 'command':
        return node;
      case 'truncateTable':
        return { ...node, table: this.#table(node.table) };
      case 'dropTables':
      case 'dropViews':
        return { ...node, tables: node.tables.map((table) => this.#table(table)) };
      case 'renameTables':
        return {
          ...node,
          renames: node.renames.map(({ from, to }) => ({ from: this.#table(from), to: this.#table(to) })),
        };
      case 'createView': {
        const rename = this.#renamer(node.view);
        const query = this.#query(node.query, node.columns ? (name) => name : rename);
        return { ...node, view: this.#table(node.view), columns: node.columns?.map(rename), query };
      }
      case 'alterTable': {
        const table = this.#table(node.table);
        const keyNames = findTable(this.schema, table.name)?.keys.map(({ name }) => name) ?? [];
        const rename = this.#renamer(node.table);
        return { ...node, table, actions: node.actions.map((action) => this.#action(action, rename, keyNames)) };
      }
      case 'createTable': {
        const rename = this.#renamer(node.table);
        const keyNames = node.constraints.flatMap(({ name }) => name ?? []);
        return {
          ...node,
          table: this.#table(node.table),
          columns: node.columns.map((column) => renameInColumn(column, rename)),
          constraints: node.constraints.map((constraint) => this.#constraint(constraint, rename, keyNames)),
          like: node.like && this.#table(node.like),
          query: node.query && this.#query(node.query, rename),
        };
      }
    }
  }

  #table(table: TableReference): TableReference {
    const renaming = renamingOf(this.#tables, table.name);
    this.changed ||= renaming !== undefined;
    return renaming ? { ...table, name: renaming.physical } : table;
  }

  #renamer(table: TableReference): Rename {
    const columns = renamingOf(this.#tables, table.name)?.columns;
    return (name) => physicalName(columns, name);
  }

  /** The result's columns become those of a table or view, which may be mapped too. */
  #query(query: Query, rename: Rename): Query {
    const mapped = applyMapping(query, this.mapping, this.schema);
    this.changed ||= mapped !== query;
    return renameResult(mapped, rename, this.schema);
  }

  #constraint(node: Ddl.Constraint, rename: Rename, keyNames: string[]): Ddl.Constraint {
    if (node.kind === 'check') {
      return { ...node, column: node.column && rename(node.column), condition: renameColumns(node.condition, rename) };
    }
    if (node.kind === 'foreign') {
      const referencedColumns = node.referencedColumns?.map(this.#renamer(node.table));
      return { ...node, columns: node.columns.map(rename), table: this.#table(node.table), referencedColumns };
    }
    const parts = node.parts.map((part) => ({ ...part, column: rename(part.column) }));
    const first = node.parts[0]!.column;
    if (node.name !== undefined || node.kind === 'primary' || parts[0]!.column === first) return { ...node, parts };
    // An unnamed key is named after its first column. Later statements refer to it by the name before mapping, so that
    // is used.
    const name = freeName(first, keyNames);
    keyNames.push(name);
    return { ...node, name, parts };
  }

  #action(node: Ddl.AlterAction, rename: Rename, keyNames: string[]): Ddl.AlterAction {
    switch (node.action) {
      case 'addColumn':
      case 'changeColumn': {
        const position = node.position?.after === undefined ? node.position : { after: rename(node.position.after) };
        const placed = { ...node, position, column: renameInColumn(node.column, rename) };
        return placed.action === 'changeColumn' ? { ...placed, name: rename(placed.name) } : placed;
      }
      case 'renameColumn':
        return { ...node, name: rename(node.name), to: rename(node.to) };
      case 'setDefault':
        return { ...node, name: rename(node.name), default: node.default && renameColumns(node.default, rename) };
      case 'dropColumn':
        return { ...node, name: rename(node.name) };
      case 'addConstraint':
        return { ...node, constraint: this.#constraint(node.constraint, rename, keyNames) };
      case 'renameTable':
        return { ...node, to: this.#table(node.to) };
      default:
        return node;
    }
  }
}

export function renameInColumn(column: Ddl.ColumnDefinition, rename: Rename): Ddl.ColumnDefinition {
  const { generated } = column;
  return {
    ...column,
    name: rename(column.name),
    default: column.default && renameColumns(column.default, rename),
    generated: generated && { ...generated, expression: renameColumns(generated.expression, rename) },
  };
}
