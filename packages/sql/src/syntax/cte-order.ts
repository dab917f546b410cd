import type { CommonTable } from './queries.js';
import { forEachChild, type Node } from './walk.js';

/**
 * Under WITH RECURSIVE a table may read one that is defined after it. This puts each behind those that it reads, so
 * that every later pass can take them in order. Tables that read each other keep their order.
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

/** Whether tables that are in reading order still read later ones. */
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
