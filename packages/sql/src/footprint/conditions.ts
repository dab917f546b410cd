import type { ResolvedColumn, Scopes, Source } from '../scopes/scope.js';
import type { DataStatement, Expression, TableExpression } from '../syntax/index.js';
import { forEachChild, type Node, tablesIn } from '../syntax/walk.js';
import type { Condition, Operand } from './footprint.js';
import { comparesAlike, operandOf } from './operands.js';

/** `target` equals one of `values`, or equals the column `other`. */
interface Equality {
  readonly target: ResolvedColumn;
  readonly values?: readonly Operand[];
  readonly other?: ResolvedColumn;
}

/**
 * For each table in a FROM clause, conditions such that leaving out the rows that fail them changes no result. A
 * condition counts only for tables whose rows it can remove: those of its own query, and in an outer join's ON, those
 * of the optional side. `=` and IN are never true of the NULLs that an outer join adds, so those need no rule.
 */
export function conditionsOf(statement: DataStatement, scopes: Scopes): Map<Source, Condition[]> {
  const equalities: Equality[] = [];
  const collect = (condition: Expression | undefined, filtered: TableExpression | undefined): void => {
    if (!condition || !filtered) return;
    const sources = new Set(tablesIn(filtered).map((table) => scopes.sources.get(table)));
    for (const found of equalitiesIn(condition, scopes)) if (sources.has(found.target.source)) equalities.push(found);
  };
  const visit = (node: Node): void => {
    if (node.kind === 'select' || node.kind === 'update' || node.kind === 'delete') collect(node.where, node.from);
    if (node.kind === 'join') {
      const filtered = node.type === 'LEFT' ? node.right : node.type === 'RIGHT' ? node.left : node;
      collect(node.on ?? scopes.conditions.get(node), filtered);
    }
    forEachChild(node, visit);
  };
  visit(statement);
  return propagate(equalities);
}

/** Carries values along equal columns: with `a.id = 1 AND b.a_id = a.id`, only rows with `b.a_id = 1` matter. */
function propagate(equalities: readonly Equality[]): Map<Source, Condition[]> {
  const conditions = new Map<Source, Condition[]>();
  const links = equalities.filter(({ other }) => other);
  const pending = equalities.filter(({ values }) => values);
  for (const { target, values } of pending) {
    const known = conditions.get(target.source) ?? [];
    if (known.some(({ column }) => column === target.column.name)) continue;
    conditions.set(target.source, [...known, { column: target.column.name, values: values! }]);
    for (const link of links) if (isSame(link.other!, target)) pending.push({ target: link.target, values: values! });
  }
  return conditions;
}

/** The equalities that hold whenever `node` is true. */
function equalitiesIn(node: Expression, scopes: Scopes): Equality[] {
  if (node.kind === 'comparison' && node.operator === '=')
    return [...equalTo(node.left, [node.right], scopes), ...equalTo(node.right, [node.left], scopes)];
  if (node.kind === 'in' && !node.negated) return equalTo(node.operand, node.list, scopes);
  if (node.kind !== 'logical' || node.operator === 'XOR') return [];
  const parts = node.operands.map((operand) => equalitiesIn(operand, scopes));
  if (node.operator === 'AND') return parts.flat();
  return parts[0]!.flatMap(({ target }) => {
    const lists = parts.map((part) => part.find((other) => other.values && isSame(other.target, target))?.values);
    return lists.every((list) => list !== undefined) ? { target, values: lists.flat() } : [];
  });
}

function equalTo(node: Expression, list: readonly Expression[], scopes: Scopes): Equality[] {
  if (node.kind === 'row') {
    const rows = list.map((row) => (row.kind === 'row' && row.items.length === node.items.length ? row.items : []));
    if (rows.some((row) => row.length === 0)) return [];
    const valuesAt = (at: number) => rows.map((row) => row[at]!);
    return node.items.flatMap((item, at) => equalTo(item, valuesAt(at), scopes));
  }
  const target = node.kind === 'column' ? scopes.columns.get(node) : undefined;
  if (!target?.column.column) return [];
  const values = list.map(operandOf);
  if (values.every((value) => value !== undefined)) return [{ target, values }];
  const reference = list.length === 1 && list[0]!.kind === 'column' ? list[0] : undefined;
  const other = reference && scopes.columns.get(reference);
  if (!other?.column.column || !comparesAlike(target.column.column, other.column.column)) return [];
  // In a subquery, a server may take a bare name of the outer query for an alias where we take it for a column.
  return other.source.owner === target.source.owner || reference!.table !== undefined ? [{ target, other }] : [];
}

function isSame(a: ResolvedColumn, b: ResolvedColumn): boolean {
  return a.source === b.source && a.column.position === b.column.position;
}
