import type { CommonTable } from './queries.js';
import { forEachChild, type Node } from './walk.js';

/**
 * Under WITH RECURSIVE a CTE may read one that is defined after it. This sorts each after those that it reads, so that
 * later passes can take them in order. CTEs that read each other keep their order.
 */
export function inDependencyOrder(tables: readonly CommonTable[]): readonly CommonTable[] {
  if (tables.length === 1) return tables;
  const waiting = new Map(tables.map((table) => [table.name.toLowerCase(), table]));
  if (waiting.size < tables.length) return tables;
  const reads = new Map(tables.map((table) => [table, namesIn(table.query)]));
  const ordered: CommonTable[] = [];
  while (waiting.size > 0) {
    const before = ordered.length;
    for (const [own, table] of waiting) {
      if (reads.get(table)!.some((name) => name !== own && waiting.has(name))) continue;
      waiting.delete(own);
      ordered.push(table);
    }
    if (ordered.length === before) break;
  }
  return [...ordered, ...waiting.values()];
}

/** Whether CTEs that `inDependencyOrder` has sorted still read later ones, and so read each other. */
export function areMutuallyRecursive(tables: readonly CommonTable[]): boolean {
  const positions = new Map(tables.map(({ name }, at) => [name.toLowerCase(), at]));
  const readsLater = ({ query }: CommonTable, at: number): boolean =>
    namesIn(query).some((name) => (positions.get(name) ?? at) > at);
  return tables.slice(0, -1).some(readsLater);
}

function namesIn(node: Node, names: string[] = []): string[] {
  if (node.kind === 'table' && node.database === undefined) names.push(node.name.toLowerCase());
  forEachChild(node, (child) => namesIn(child, names));
  return names;
}
