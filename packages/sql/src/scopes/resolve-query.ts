import { UnstaleError } from '@unstale/core';
import { invalid, unsupported } from '../errors.js';
import { areMutuallyRecursive } from '../syntax/cte-order.js';
import type { Compound, Ordering, Query, Select, Window, With } from '../syntax/index.js';
import { contains, isWindowed, type Node } from '../syntax/walk.js';
import { resolveNames } from './resolve-names.js';
import { columnsOf, querySource, resolveTables } from './resolve-tables.js';
import type { Resolver } from './resolver.js';
import { type CommonTables, type Output, sameName, type Scope, type QueryShape, withOutputs } from './scope.js';

/** PostgreSQL cuts names at 63 bytes; this many characters always fit. */
const SAFE_NAME_LENGTH = 20;

export const OUTERMOST: Scope = { sources: [], visible: [] };

/** Returns the scope of the query's own FROM clause. */
export function resolveQuery(resolver: Resolver, node: Query, outer: Scope): Scope {
  const parent = resolveWith(resolver, node.with, outer);
  const outside = resolver.waitingWindows;
  const windows = (resolver.waitingWindows =
    node.kind === 'select' && node.windows ? node.windows.map(({ window }) => window) : []);
  const scope =
    node.kind === 'select' ? resolveSelect(resolver, node, parent) : resolveCompound(resolver, node, parent);
  if (windows.length > 0) resolveWindows(resolver, windows, scope, resolver.shapes.get(node)!);
  resolver.waitingWindows = outside;
  return scope;
}

/** As in the query's own ORDER BY, a bare name in a window's means an alias before a column. */
function resolveWindows(resolver: Resolver, windows: readonly Window[], scope: Scope, shape: QueryShape): void {
  // No alias may lead back to a window, not even through a subquery that uses another alias.
  const usesAlias = (node: Node): boolean =>
    node.kind === 'column' && shape.outputs.some(({ expression }) => expression === resolver.aliases.get(node));
  const outputs = shape.outputs.filter(
    ({ expression }) => !contains(expression, isWindowed) && !contains(expression, usesAlias, true),
  );
  const [columnsFirst, aliasesFirst] = [withOutputs(scope, outputs), withOutputs(scope, outputs, () => true)];
  for (const { partitionBy = [], orderBy = [] } of windows) {
    for (const key of partitionBy) resolveNames(resolver, key, columnsFirst);
    for (const { expression } of orderBy)
      resolveNames(resolver, expression, expression.kind === 'column' ? aliasesFirst : columnsFirst);
  }
}

export function resolveWith(resolver: Resolver, node: With | undefined, outer: Scope): Scope {
  if (node?.recursive && areMutuallyRecursive(node.tables))
    throw unsupported('Recursion between several CTEs', resolver.dialect, 'Join them into one that reads itself.');
  let scope = outer;
  for (const { name, columns, query } of node?.tables ?? []) {
    const commonTables: CommonTables = {
      name,
      query,
      columnNames: columns,
      pending: true,
      previous: scope.commonTables,
    };
    const after = { ...scope, commonTables };
    resolveQuery(resolver, query, node!.recursive ? after : scope);
    commonTables.pending = false;
    scope = after;
  }
  return scope;
}

function resolveSelect(resolver: Resolver, node: Select, parent: Scope): Scope {
  const scope = resolveTables(resolver, node.from, node, parent);
  const shape = resolveItems(resolver, node.items, scope);
  resolver.shapes.set(node, shape);
  resolveNames(resolver, node.where, scope);
  if (!node.groupBy && !node.having && !node.orderBy) return scope;
  const { outputs } = shape;
  const withAliases = withOutputs(scope, outputs);
  shape.groupBy = node.groupBy?.map((key) => resolveOrdering(resolver, key, shape, withAliases, withAliases));
  const isGrouped = (name: string): boolean =>
    shape.groupBy?.some(({ expression }) => expression.kind === 'column' && sameName(expression.name, name)) ?? false;
  if (node.having)
    resolveNames(
      resolver,
      node.having,
      withOutputs(scope, outputs, (name) => !isGrouped(name)),
    );
  const aliasesFirst = withOutputs(scope, outputs, () => true);
  shape.orderBy = node.orderBy?.map((key) => resolveOrdering(resolver, key, shape, aliasesFirst, withAliases));
  return scope;
}

export function resolveItems(resolver: Resolver, items: Select['items'], scope: Scope): QueryShape {
  const outputs: Output[] = [];
  const taken = new Set<string>();
  const forSubqueries = withOutputs(scope, outputs, undefined, true);
  let open = false;
  const add = (name: string, expression: Output['expression']): void => {
    const fits = name !== '' && (name.length <= SAFE_NAME_LENGTH || Buffer.byteLength(name) < 64);
    const sqlName = fits && !taken.has(name.toLowerCase()) ? name : `_column${outputs.length + 1}`;
    taken.add(sqlName.toLowerCase());
    outputs.push({ name, sqlName, expression });
  };
  for (const item of items) {
    if (item.kind === 'item') {
      // Windows and subqueries may use the aliases before them.
      resolveNames(
        resolver,
        item.expression,
        isWindowed(item.expression) ? withOutputs(scope, outputs) : forSubqueries,
      );
      add(item.name, item.expression);
      continue;
    }
    const sources = scope.sources.filter(({ name }) => item.table === undefined || sameName(name, item.table));
    if (sources.length === 0) {
      if (item.table === undefined) throw invalid('SELECT * needs a FROM clause.');
      throw new UnstaleError('SQL_UNKNOWN_TABLE', `Unknown table ${item.table} in ${item.table}.*.`);
    }
    if (sources.some((source) => !source.columns)) {
      open = true;
      add('*', { kind: 'column', table: item.table, name: '*' });
      continue;
    }
    for (const resolved of item.table === undefined ? scope.visible : columnsOf(sources[0]!)) {
      add(resolved.column.name, resolver.referenceTo(resolved));
    }
  }
  return { outputs, open, sources: scope.sources, groupBy: undefined, orderBy: undefined };
}

/** A bare name and a name inside an expression may look for aliases in different orders. */
function resolveOrdering(resolver: Resolver, key: Ordering, shape: QueryShape, bare: Scope, nested: Scope): Ordering {
  const { expression, descending } = key;
  if (expression.kind === 'literal' && expression.type === 'integer') {
    if (shape.open) return key;
    const output = shape.outputs[Number(expression.value) - 1];
    if (output) return { expression: output.expression, descending };
    throw new UnstaleError('SQL_UNKNOWN_COLUMN', `The select list has no column number ${expression.value}.`);
  }
  resolveNames(resolver, expression, expression.kind === 'column' ? bare : nested);
  const aliased = expression.kind === 'column' && resolver.aliases.get(expression);
  return aliased ? { expression: aliased, descending } : key;
}

/** A set operation's result is a source of its own, which its ORDER BY reads. */
function resolveCompound(resolver: Resolver, node: Compound, parent: Scope): Scope {
  resolveQuery(resolver, node.first, parent);
  const first = resolver.shapes.get(node.first)!;
  let { open } = first;
  for (const { operator, query } of node.rest) {
    resolveQuery(resolver, query, parent);
    const other = resolver.shapes.get(query)!;
    open ||= other.open;
    if (!open && other.outputs.length !== first.outputs.length) {
      throw invalid(`The two sides of ${operator} have ${first.outputs.length} and ${other.outputs.length} columns.`);
    }
  }
  resolver.shapes.set(node, { ...first, open });
  const source = querySource(resolver, node, '_set', node);
  const visible = columnsOf(source);
  const outputs = first.outputs.map((output, at) =>
    open ? output : { ...output, expression: resolver.referenceTo(visible[at]!) },
  );
  const shape: QueryShape = { outputs, open, sources: [source] };
  const scope = { parent, commonTables: parent.commonTables, sources: [source], visible };
  resolver.shapes.set(node, shape);
  shape.orderBy = node.orderBy?.map((key) => resolveOrdering(resolver, key, shape, scope, scope));
  return scope;
}
