import { findTable } from '../schema/lookup.js';
import type { Schema } from '../schema/schema.js';
import type * as Syntax from '../syntax/index.js';
import { isQuery, mapChildren, type Node } from '../syntax/walk.js';
import { joinByName } from './joins.js';
import { findField, findSource, NO_RELATION, referenceTo, relationOf } from './mapping-context.js';
import type { Relation, MappingContext, ColumnSet } from './mapping-context.js';
import { logicalName, physicalName, renamingOf, sameName, type TableRenaming } from './names.js';
import { mapItems, mapWindow, outputResolver } from './select-list.js';

/** Puts the database's names into a query. Every result column keeps the name that the query gave it. */
export class QueryMapper {
  constructor(
    /** Those of the mapping's tables that the statement names. */
    protected readonly renamings: readonly TableRenaming[],
    private readonly schema: Schema | undefined,
    /** With several tables, columns are qualified: a new name might otherwise mean another table's column. */
    private readonly qualifies: boolean,
  ) {}

  query(node: Syntax.Query, outer?: MappingContext): { node: Syntax.Query; columnSet: ColumnSet; relation: Relation } {
    const { context: base, common } = this.with(node.with, outer);
    if (node.kind === 'select') return this.#select({ ...node, with: common }, base);
    const first = this.query(node.first, base);
    const rest = node.rest.map((operation) => ({ ...operation, query: this.query(operation.query, base).node }));
    const output = (column: Syntax.ColumnReference) => ({
      ...column,
      name: physicalName(first.columnSet.columns, column.name),
    });
    const orderBy = this.clause(node.orderBy, { ...base, output });
    return {
      node: { ...node, with: common, first: first.node, rest, orderBy },
      columnSet: first.columnSet,
      relation: NO_RELATION,
    };
  }

  /** Maps the expressions in anything that holds some. */
  clause<Clause>(clause: Clause, context: MappingContext): Clause {
    const holder = { kind: 'row', items: clause } as Node;
    return (mapChildren(holder, (child) => this.#expression(child, context)) as unknown as { items: Clause }).items;
  }

  protected with(
    node: Syntax.With | undefined,
    outer: MappingContext | undefined,
  ): { context: MappingContext; common?: Syntax.With } {
    let context: MappingContext = { relation: NO_RELATION, commonTables: outer?.commonTables ?? [], outer };
    if (!node) return { context };
    const tables = node.tables.map((table) => {
      const before = context;
      const physical = this.#withoutNameClash(table.name);
      const seeing = (columnSet: ColumnSet): MappingContext => ({
        ...before,
        commonTables: [{ ...named(columnSet, table.columns), logical: table.name, physical }, ...before.commonTables],
      });
      // A recursive CTE takes its columns from its first SELECT, which does not refer to the CTE.
      const anchor = node.recursive && table.query.kind === 'compound' && this.query(table.query.first, before);
      const mapped = this.query(table.query, anchor ? seeing(anchor.columnSet) : before);
      context = seeing(mapped.columnSet);
      return { ...table, name: physical, query: mapped.node };
    });
    return { context, common: { ...node, tables } };
  }

  protected from(
    node: Syntax.TableExpression,
    context: MappingContext,
  ): { node: Syntax.TableExpression; relation: Relation } {
    if (node.kind === 'table') return this.table(node, context);
    if (node.kind === 'derived') {
      const { node: query, columnSet } = this.query(node.query, context);
      const alias = this.#withoutNameClash(node.alias);
      const relation = relationOf({ ...named(columnSet, node.columns), logical: node.alias, physical: alias });
      return { node: { ...node, query, alias }, relation };
    }
    const { node: left, relation: a } = this.from(node.left, context);
    const { node: right, relation: b } = this.from(node.right, context);
    if (node.natural || node.using) return joinByName({ ...node, left, right }, a, b);
    const relation = {
      sources: [...a.sources, ...b.sources],
      fields: [...a.fields, ...b.fields],
      merged: a.merged || b.merged,
    };
    return { node: { ...node, left, right, on: this.clause(node.on, { ...context, relation }) }, relation };
  }

  protected table(
    node: Syntax.TableReference,
    context: MappingContext,
  ): { node: Syntax.TableReference; relation: Relation } {
    const common =
      node.database === undefined
        ? context.commonTables.find(({ logical }) => sameName(logical, node.name))
        : undefined;
    const renaming = common ? undefined : renamingOf(this.renamings, node.name);
    const name = (common ?? renaming)?.physical ?? node.name;
    const logical = node.alias ?? node.name;
    const physical = node.alias === undefined && (common ?? renaming) ? name : this.#withoutNameClash(logical);
    const alias = node.alias === undefined && physical === name ? undefined : physical;
    const { columns, open } = common ?? this.#shapeOf(name, renaming);
    return { node: { ...node, name, alias }, relation: relationOf({ columns, open, logical, physical }) };
  }

  #shapeOf(name: string, renaming: TableRenaming | undefined): ColumnSet {
    const table = findTable(this.schema, name);
    if (!table) return { columns: renaming?.columns ?? [], open: true };
    const columns = table.columns.map(({ name }) => ({
      logical: logicalName(renaming?.columns, name),
      physical: name,
    }));
    // A column is hidden from the query if the mapping gives its name to another column.
    const reachable = columns.filter(({ logical, physical }) =>
      sameName(physicalName(renaming?.columns, logical), physical),
    );
    return { columns: reachable, open: false };
  }

  /** Renames an alias or a CTE whose name is also the real name of a mapped table. */
  #withoutNameClash(name: string): string {
    const claimed = this.renamings.some(
      ({ logical, physical }) => sameName(physical, name) && !sameName(logical, name),
    );
    return claimed ? `${name}$` : name;
  }

  #select(
    node: Syntax.Select,
    base: MappingContext,
  ): { node: Syntax.Select; columnSet: ColumnSet; relation: Relation } {
    const { node: from, relation } = node.from
      ? this.from(node.from, base)
      : { node: undefined, relation: NO_RELATION };
    const window = (given: Syntax.Window) => mapWindow(this, given, node, { ...base, relation });
    const context = { ...base, relation, window };
    const { items, columnSet } = mapItems(this, node.items, context);
    const seeing = outputResolver(this, node, context);
    const mapped: Syntax.Select = {
      ...node,
      items,
      from,
      where: this.clause(node.where, context),
      groupBy: this.clause(node.groupBy, seeing('columns')),
      having: this.clause(node.having, seeing('grouping')),
      windows: node.windows?.map((named) => ({ ...named, window: window(named.window) })),
      orderBy: node.orderBy?.map((key) =>
        this.clause(key, seeing(key.expression.kind === 'column' ? 'output' : 'columns')),
      ),
    };
    return { node: mapped, columnSet, relation };
  }

  #expression(node: Node, context: MappingContext): Node {
    if (node.kind === 'literal' || node.kind === 'parameter') return node;
    if (node.kind === 'column') return this.#column(node, context);
    if (isQuery(node)) return this.query(node, context).node;
    if (node.kind === 'inserted')
      return { ...node, column: physicalName(context.relation.sources[0]?.columns, node.column) };
    if ('over' in node && node.over && context.window)
      return { ...node, args: this.clause(node.args, context), over: context.window(node.over) };
    const inner = node.kind === 'aggregate' && context.output ? { ...context, output: columnsFirst(context) } : context;
    return mapChildren(node, (child) => this.#expression(child, inner));
  }

  #column(node: Syntax.ColumnReference, start: MappingContext): Syntax.Expression {
    if (node.table !== undefined) {
      const source = findSource(start, node.table);
      return source ? { kind: 'column', table: source.physical, name: physicalName(source.columns, node.name) } : node;
    }
    for (let context: MappingContext | undefined = start; context; context = context.outer) {
      const output = context.output?.(node);
      if (output) return output;
      const field = findField(context.relation, node.name);
      if (field) return this.qualifies || context.output ? referenceTo(field) : { ...node, name: field.physical };
      if (context.relation.sources.some(({ open }) => open)) break;
    }
    return node;
  }
}

function named(columnSet: ColumnSet, names: readonly string[] | undefined): ColumnSet {
  return names ? { columns: names.map((name) => ({ logical: name, physical: name })), open: false } : columnSet;
}

function columnsFirst({ relation, output }: MappingContext): MappingContext['output'] {
  return (node) => (findField(relation, node.name) ? undefined : output!(node));
}
