import { readsAsPosition } from '../../fragments/syntax.js';
import { sameName } from '../../scopes/scope.js';
import type { Expression, Select } from '../../syntax/index.js';
import { contains, forEachChild, isQuery, type Node } from '../../syntax/walk.js';
import type { Rewriter } from '../rewriter.js';
import { isSameColumn } from '../values/keys.js';
import { isLiteralOrParameter, type Value } from '../values/value.js';

export interface SelectTraits {
  aggregated: boolean;
  windowed: boolean;
  /** It has a MIN or a MAX. */
  hasExtreme: boolean;
}

/** Which aggregates and window functions a SELECT has, not counting its subqueries. */
export function traitsOf({ scopes }: Rewriter, select: Select): SelectTraits {
  const traits = { aggregated: select.groupBy !== undefined, windowed: false, hasExtreme: false };
  function visit(node: Node): void {
    if (node.kind === 'aggregate' || node.kind === 'call') {
      if (node.over) traits.windowed = true;
      else if (node.kind === 'aggregate') traits.aggregated = true;
      if (node.name === 'MIN' || node.name === 'MAX') traits.hasExtreme = true;
    }
    if (!isQuery(node)) forEachChild(node, visit);
  }
  const { outputs, orderBy = [] } = scopes.shapes.get(select)!;
  for (const { expression } of outputs) visit(expression);
  for (const { expression } of orderBy) visit(expression);
  if (select.having) visit(select.having);
  return traits;
}

/** A constant key does not affect grouping or order, and an engine might read it as a column's position. */
export function isConstantKey({ place, scopes }: Rewriter, expression: Expression, value: Value): boolean {
  // Beside an unexpanded `*`, positions are left to the engine.
  if (
    expression.kind === 'literal' &&
    expression.type === 'integer' &&
    place.select &&
    scopes.shapes.get(place.select)!.open
  )
    return false;
  const varies = (node: Node): boolean => ['column', 'call', 'aggregate', 'select', 'compound'].includes(node.kind);
  return isLiteralOrParameter(value) || readsAsPosition(value.sql) || !contains(expression, varies, true);
}

export function reads({ scopes }: Rewriter, node: Expression, owner: Select | undefined): boolean {
  return contains(node, (child) => child.kind === 'column' && scopes.columns.get(child)?.source.owner === owner, true);
}

export function isSameExpression(rewriter: Rewriter, a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  const [left, right] = [a, b].map((node) => rewriter.scopes.aliases.get(node as never) ?? node) as [
    Expression,
    Expression,
  ];
  if (left.kind !== right.kind) return false;
  if (left.kind === 'column' && right.kind === 'column') {
    const [one, other] = [rewriter.scopes.columns.get(left), rewriter.scopes.columns.get(right)];
    return (one ?? other) ? isSameColumn(one, other) : left.table === right.table && sameName(left.name, right.name);
  }
  const fields = new Set([...Object.keys(left), ...Object.keys(right)]) as Set<keyof Expression>;
  return [...fields].every((field) => isSameExpression(rewriter, left[field], right[field]));
}
