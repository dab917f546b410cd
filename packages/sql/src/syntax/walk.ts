import type { Expression } from './expressions.js';
import type { Query, SelectItem, Star, TableExpression, TableReference } from './queries.js';
import type { Write } from './statements.js';

export type Node = Expression | Query | Write | TableExpression | SelectItem | Star;

type Fields = Record<string, unknown>;

/** Visits the nodes directly below `node`, looking through lists and clauses that have no `kind` of their own. */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  if (node.kind !== 'column' && node.kind !== 'literal') visitFields(node as unknown as Fields, visit);
}

function visitFields(fields: Fields, visit: (child: Node) => void): void {
  for (const key in fields) visitValue(fields[key], visit);
}

function visitValue(value: unknown, visit: (child: Node) => void): void {
  if (typeof value !== 'object' || value === null) return;
  if (Array.isArray(value)) for (const member of value) visitValue(member, visit);
  else if ('kind' in value) visit(value as Node);
  else visitFields(value as Fields, visit);
}

/** A copy of `node` in which each child is what `change` gives for it. */
export function mapChildren<Parent extends Node>(node: Parent, change: (child: Node) => Node): Parent {
  return mapFields(node as unknown as Fields, change) as unknown as Parent;
}

function mapFields(fields: Fields, change: (child: Node) => Node): Fields {
  const copy: Fields = {};
  for (const key in fields) copy[key] = mapValue(fields[key], change);
  return copy;
}

function mapValue(value: unknown, change: (child: Node) => Node): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((member) => mapValue(member, change));
  return 'kind' in value ? change(value as Node) : mapFields(value as Fields, change);
}

export function isQuery(node: Node): node is Query {
  return node.kind === 'select' || node.kind === 'compound';
}

export function tablesIn(node: TableExpression): TableReference[] {
  if (node.kind === 'join') return [...tablesIn(node.left), ...tablesIn(node.right)];
  return node.kind === 'table' ? [node] : [];
}

export function isWindowed(node: Node): boolean {
  return 'over' in node && node.over !== undefined;
}

/** Whether `node` or anything below it passes `test`. Subqueries are entered only when `deep` is set. */
export function contains(node: Node, test: (node: Node) => boolean, deep = false): boolean {
  let found = test(node);
  forEachChild(node, (child) => {
    found ||= (deep || !isQuery(child)) && contains(child, test, deep);
  });
  return found;
}
