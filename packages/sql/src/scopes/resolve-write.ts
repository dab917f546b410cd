import type { Assignment, Write } from '../syntax/index.js';
import { resolveNames } from './resolve-names.js';
import { OUTERMOST, resolveItems, resolveQuery, resolveWith } from './resolve-query.js';
import { resolveTables } from './resolve-tables.js';
import type { Resolver } from './resolver.js';
import type { Scope, QueryShape, Source } from './scope.js';

export interface WriteScope {
  /** An INSERT's table, or the tables of an UPDATE or DELETE. */
  readonly sources: readonly Source[];
  readonly returning?: QueryShape;
}

export function resolveWrite(resolver: Resolver, node: Write): WriteScope {
  let scope: Scope;
  if (node.kind === 'insert') {
    const selected = node.query && resolveQuery(resolver, node.query, OUTERMOST);
    scope = resolveTables(resolver, node.table, node, OUTERMOST);
    for (const row of node.rows ?? []) for (const value of row) resolveNames(resolver, value, scope);
    // ON DUPLICATE KEY UPDATE also sees the tables of the SELECT.
    resolveAssignments(resolver, node.onDuplicate, scope, { ...scope, parent: selected });
  } else {
    scope = resolveTables(resolver, node.from, node, resolveWith(resolver, node.with, OUTERMOST));
    if (node.kind === 'update') resolveAssignments(resolver, node.assignments, scope, scope);
    resolveNames(resolver, node.where, scope);
    for (const { expression } of node.orderBy ?? []) resolveNames(resolver, expression, scope);
  }
  const returning =
    node.kind !== 'update' && node.returning ? resolveItems(resolver, node.returning, scope) : undefined;
  return { sources: scope.sources, returning };
}

function resolveAssignments(
  resolver: Resolver,
  assignments: readonly Assignment[] | undefined,
  targets: Scope,
  values: Scope,
): void {
  for (const { column, value } of assignments ?? []) {
    resolveNames(resolver, column, targets);
    resolveNames(resolver, value, values);
  }
}
