import { invalid } from '../errors.js';
import { findNamespace } from '../schema/lookup.js';
import type { Table } from '../schema/schema.js';
import type { Expression, Join, Query, TableExpression, TableReference } from '../syntax/index.js';
import { requireTable } from './require-table.js';
import { findVisible, resolveNames, unknownColumn } from './resolve-names.js';
import type { Resolver } from './resolver.js';
import { firstSelect, type ResolvedColumn, sameName, type Scope, type Source, type SourceColumn } from './scope.js';

const columnsByTable = new WeakMap<Table, readonly SourceColumn[]>();

/** The scope that a FROM clause opens inside `parent`. */
export function resolveTables(
  resolver: Resolver,
  node: TableExpression | undefined,
  owner: object,
  parent: Scope,
): Scope {
  const { commonTables } = parent;
  if (!node) return { parent, commonTables, sources: [], visible: [] };
  if (node.kind === 'join') return resolveJoin(resolver, node, owner, parent);
  let source: Source;
  if (node.kind === 'derived') {
    resolver.resolveSubquery(node.query, parent);
    source = querySource(resolver, node.query, node.alias, owner, node.columns);
  } else source = namedSource(resolver, node, owner, parent);
  resolver.sources.set(node, source);
  return { parent, commonTables, sources: [source], visible: columnsOf(source) };
}

export function columnsOf(source: Source): ResolvedColumn[] {
  return source.columns?.map((column) => ({ source, column })) ?? [];
}

export function querySource(
  resolver: Resolver,
  query: Query,
  name: string,
  owner: object,
  names?: readonly string[],
): Source {
  const { outputs, open } = resolver.shapes.get(query)!;
  if (names && !open && names.length !== outputs.length) {
    throw invalid(`${name} names ${names.length} columns, but its query has ${outputs.length}.`);
  }
  const columns = open
    ? undefined
    : outputs.map((output, position) => ({
        name: names?.[position] ?? output.name,
        sqlName: output.sqlName,
        position,
      }));
  return { name, realName: name, query, columns, owner, optional: false };
}

function namedSource(resolver: Resolver, node: TableReference, owner: object, scope: Scope): Source {
  for (let common = node.database === undefined ? scope.commonTables : undefined; common; common = common.previous) {
    if (!sameName(common.name, node.name)) continue;
    const query = common.pending ? firstSelect(common.query) : common.query;
    if (common.pending) resolver.recursive.add(common.query);
    if (!resolver.shapes.has(query))
      throw invalid(`The recursive CTE ${common.name} must start with a SELECT that does not read it.`);
    return {
      ...querySource(resolver, query, node.alias ?? common.name, owner, common.columnNames),
      realName: common.name,
    };
  }
  const { schema, dialect } = resolver;
  const table = schema && requireTable(schema, dialect, node);
  const realName = table?.name ?? node.name;
  return {
    name: node.alias ?? realName,
    realName,
    database: findNamespace(schema, node.database)?.name ?? node.database,
    table,
    columns: table && tableColumns(table),
    owner,
    optional: false,
  };
}

export function tableColumns(table: Table): readonly SourceColumn[] {
  let columns = columnsByTable.get(table);
  if (!columns) {
    columns = table.columns.map((column, position) => ({ name: column.name, sqlName: column.name, position, column }));
    columnsByTable.set(table, columns);
  }
  return columns;
}

function resolveJoin(resolver: Resolver, node: Join, owner: object, parent: Scope): Scope {
  const left = resolveTables(resolver, node.left, owner, parent);
  const right = resolveTables(resolver, node.right, owner, parent);
  for (const source of right.sources) {
    if (left.sources.some(({ name }) => name === source.name))
      throw invalid(`${source.name} is joined twice. Give one an alias.`);
  }
  for (const source of node.type === 'LEFT' ? right.sources : node.type === 'RIGHT' ? left.sources : [])
    source.optional = true;
  const sources = [...left.sources, ...right.sources];
  const merges = (node.natural || node.using) && sources.every((source) => source.columns);
  const visible = merges ? mergeColumns(resolver, node, left, right) : [...left.visible, ...right.visible];
  const scope = { parent, commonTables: parent.commonTables, sources, visible };
  resolveNames(resolver, node.on, scope);
  return scope;
}

/** The shared columns come first, and are those of the side that keeps all its rows. */
function mergeColumns(resolver: Resolver, node: Join, left: Scope, right: Scope): ResolvedColumn[] {
  const [kept, other] = node.type === 'RIGHT' ? [right, left] : [left, right];
  const names =
    node.using ?? kept.visible.map(({ column }) => column.name).filter((name) => findVisible(other, name).length > 0);
  const sideOf = (side: Scope, name: string): Expression => {
    const matches = findVisible(side, name);
    if (matches.length === 0)
      throw unknownColumn(
        { name },
        side.visible.map(({ column }) => column.name),
      );
    if (matches.length > 1) throw invalid(`The join's column ${name} is ambiguous. Use ON instead.`);
    return resolver.referenceTo(matches[0]!);
  };
  const operands = names.map((name): Expression => ({
    kind: 'comparison',
    operator: '=',
    left: sideOf(left, name),
    right: sideOf(right, name),
  }));
  resolver.conditions.set(node, operands.length > 1 ? { kind: 'logical', operator: 'AND', operands } : operands[0]);
  const isShared = ({ column }: ResolvedColumn): boolean => names.some((name) => sameName(name, column.name));
  return [
    ...kept.visible.filter(isShared),
    ...[...kept.visible, ...other.visible].filter((column) => !isShared(column)),
  ];
}
