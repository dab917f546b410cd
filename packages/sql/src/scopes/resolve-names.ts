import { didYouMean, UnstaleError } from '@unstale/core';
import { NUMBERED_PLACEHOLDER_ADVICE } from '../errors.js';
import { invalid } from '../errors.js';
import type { ColumnReference } from '../syntax/index.js';
import { forEachChild, isQuery, type Node } from '../syntax/walk.js';
import type { Resolver } from './resolver.js';
import { type ResolvedColumn, sameName, type Scope, type Source } from './scope.js';

/** Resolves every column and subquery in an expression. */
export function resolveNames(resolver: Resolver, node: Node | undefined, scope: Scope): void {
  if (!node || node.kind === 'literal') return;
  if (node.kind === 'column') return resolveColumn(resolver, node, scope);
  if (isQuery(node)) return resolver.resolveSubquery(node, scope);
  const inner = node.kind === 'aggregate' && scope.prefersAlias ? { ...scope, prefersAlias: undefined } : scope;
  const window = node.kind === 'call' || node.kind === 'aggregate' ? node.over : undefined;
  if (window && !resolver.waitingWindows) throw invalid('A window function needs a SELECT. Put it in a derived table.');
  if (window) resolver.waitingWindows!.push(window);
  forEachChild(window ? ({ ...node, over: undefined } as Node) : node, (child) => resolveNames(resolver, child, inner));
}

function resolveColumn(resolver: Resolver, node: ColumnReference, innermost: Scope): void {
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) {
    if (node.table !== undefined) {
      const source =
        scope.sources.find(({ name }) => name === node.table) ??
        scope.sources.find(({ name }) => sameName(name, node.table!));
      if (source && !source.columns) return;
      const column = source?.columns!.find(({ name }) => sameName(name, node.name));
      if (column) return void resolver.columns.set(node, { source: source!, column });
      continue;
    }
    const isOpen = scope.sources.some(hasUnknownColumns);
    const outputs = scope.aliasesInSubqueriesOnly && (scope === innermost || isOpen) ? undefined : scope.outputs;
    const output = outputs?.find(({ name }) => sameName(name, node.name));
    const matches = output && scope.prefersAlias?.(node.name) ? [] : findVisible(scope, node.name);
    if (matches.length === 1) return void resolver.columns.set(node, matches[0]!);
    if (output) return void resolver.aliases.set(node, output.expression);
    if (matches.length > 1) {
      const choices = matches.map(({ source }) => `${source.name}.${node.name}`).join(' or ');
      throw invalid(`The column ${node.name} is ambiguous. Write ${choices}.`);
    }
    if (isOpen) return;
  }
  if (resolver.schema)
    throw unknownColumn(
      node,
      innermost.visible.map(({ column }) => column.name),
    );
}

export function findVisible(scope: Pick<Scope, 'visible'>, name: string): ResolvedColumn[] {
  return scope.visible.filter(({ column }) => sameName(column.name, name));
}

export function unknownColumn(
  { table, name }: Pick<ColumnReference, 'table' | 'name'>,
  known: readonly string[],
): UnstaleError {
  const others = known.filter((other) => !sameName(other, name));
  const hint = /^\$\d+$/.test(name) ? ` ${NUMBERED_PLACEHOLDER_ADVICE}` : didYouMean(name, others);
  return new UnstaleError(
    'SQL_UNKNOWN_COLUMN',
    `Unknown column ${table === undefined ? '' : `${table}.`}${name}.${hint}`,
  );
}

function hasUnknownColumns({ columns }: Source): boolean {
  return !columns;
}
