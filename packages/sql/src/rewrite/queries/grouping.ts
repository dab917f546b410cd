import { type Source, sameName } from '../../scopes/scope.js';
import type { Aggregate, Expression, Select } from '../../syntax/index.js';
import { contains, type Node } from '../../syntax/walk.js';
import { rewrite } from '../expressions/expression.js';
import { quoteName, type Rewriter } from '../rewriter.js';
import { equalityKey, isSameColumn } from '../values/keys.js';
import { constant, isKnown, originOf, type Value } from '../values/value.js';

/** MySQL lets a grouped query show any column, and takes it from the group's first row. PostgreSQL must be told so. */
export interface Grouping {
  readonly select: Select;
  readonly keys: readonly GroupKey[];
  /** WITH ROLLUP: the keys that are NULL at this level. */
  readonly rolledUp: readonly GroupKey[];
  /** SQLite takes such columns from the row that a MIN or MAX chose, if the query has one. */
  readonly hasExtreme: boolean;
}

export interface GroupKey {
  readonly expression: Expression;
  readonly value: Value;
  /** What the engine groups by. */
  readonly sql: string;
}

function resultHas(rewriter: Rewriter, select: Select, test: (node: Node) => boolean): boolean {
  const { outputs, orderBy = [] } = rewriter.scopes.shapes.get(select)!;
  const has = ({ expression }: { expression: Expression }): boolean => contains(expression, test);
  return outputs.some(has) || orderBy.some(has) || (select.having !== undefined && contains(select.having, test));
}

export function isAggregated(rewriter: Rewriter, select: Select): boolean {
  return select.groupBy !== undefined || resultHas(rewriter, select, (node) => node.kind === 'aggregate' && !node.over);
}

export function hasWindows(rewriter: Rewriter, select: Select): boolean {
  return resultHas(rewriter, select, (node) => 'over' in node && node.over !== undefined);
}

export function groupBy(rewriter: Rewriter, select: Select, expressions: readonly Expression[]): Grouping {
  const keys = expressions.map((expression) => {
    const value = rewrite(rewriter, expression);
    return {
      expression,
      value,
      sql: isConstantKey(rewriter, expression, value) ? 'CAST(NULL AS integer)' : equalityKey(rewriter, value),
    };
  });
  const hasExtreme =
    rewriter.isSqlite &&
    resultHas(rewriter, select, (node) => node.kind === 'aggregate' && /^(MIN|MAX)$/.test(node.name));
  return { select, keys, rolledUp: [], hasExtreme };
}

/** A constant groups and orders nothing, and an engine might read it as a column's position. */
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
  return isKnown(value) || /^[-()\d]+$/.test(value.sql) || !contains(expression, varies, true);
}

/** The key of the innermost grouping that `node` repeats. */
export function matchingKey(rewriter: Rewriter, node: Expression): GroupKey | undefined {
  const grouping = rewriter.place.groupings.at(-1);
  if (!grouping || grouping.select !== rewriter.place.select) return undefined;
  return grouping.keys.find(({ expression }) => isSameExpression(rewriter, expression, node));
}

/** The value that `node` has for a whole group, where that is not simply its translation. */
export function groupedValue(rewriter: Rewriter, node: Expression): Value | undefined {
  if (node.kind === 'literal' || node.kind === 'parameter') return undefined;
  const { groupings, select } = rewriter.place;
  const source = node.kind === 'column' ? rewriter.scopes.columns.get(node)?.source : undefined;
  const grouping = groupings.find((each) => each.select === (source?.owner ?? select));
  if (!grouping) return undefined;
  const matches = ({ expression }: GroupKey): boolean => isSameExpression(rewriter, expression, node);
  const key = grouping.keys.find(matches);
  if (!key && grouping.rolledUp.some(matches)) return constant(rewriter, null, rewriter.types.value(node));
  if (!key && !source) return undefined;
  const value = key?.value ?? rewriter.within({ groupings: [] }, () => rewrite(rewriter, node));
  const { sql, type } = value;
  // PostgreSQL recognises a key only in the form in which it was grouped, and these values have a second one.
  const { predicate, unrounded, bits } = originOf(value);
  if (!source && !rewriter.isSqlite && (predicate ?? unrounded ?? bits)) return undefined;
  // Nor does it recognise a computed key inside a subquery, where conversions may put it.
  if (
    !source &&
    !rewriter.isSqlite &&
    sql === key?.sql &&
    type.kind !== 'unknown' &&
    reads(rewriter, node, grouping.select)
  ) {
    return { sql: type.kind === 'binary' ? `((array_agg(${sql}))[1])` : `min(${sql})`, type };
  }
  if (sql === key?.sql || isKnown(value) || (source && isDetermined(rewriter, grouping, source))) return value;
  if (rewriter.isSqlite)
    return { sql: grouping.hasExtreme && grouping.select === select ? `unstale_first(${sql})` : sql, type };
  const order = rowOrder(rewriter, grouping.select);
  return { sql: `((array_agg(${sql}${order.length > 0 ? ` ORDER BY ${order.join(', ')}` : ''}))[1])`, type };
}

/** Grouping by a table's primary key leaves one value for each of its columns, and the engines know it. */
function isDetermined(rewriter: Rewriter, { keys, select }: Grouping, source: Source): boolean {
  const primary = source.table?.keys.find(({ kind }) => kind === 'primary');
  const isKey = (name: string): boolean =>
    keys.some(({ sql }) => sql === `${quoteName(source.name)}.${quoteName(name)}`);
  return primary !== undefined && (rewriter.isSqlite || !select.lock) && primary.columns.every(isKey);
}

/** PostgreSQL keeps no order among a table's rows. This restores InnoDB's, by primary key, inside an aggregate. */
export function rowOrder(rewriter: Rewriter, select = rewriter.place.select): string[] {
  if (rewriter.isSqlite || !select) return [];
  return rewriter.scopes.shapes.get(select)!.sources.flatMap(({ table, name }) => {
    const primary = table?.keys.find(({ kind }) => kind === 'primary');
    return primary?.columns.map((column) => `${quoteName(name)}.${quoteName(column)}`) ?? [];
  });
}

/** An aggregate sees single rows again. One that reads only an outer query's columns belongs to that query. */
export function insideAggregate<Result>(rewriter: Rewriter, node: Aggregate, work: () => Result): Result {
  const { groupings, select } = rewriter.place;
  const owner =
    groupings.every((each) => each.select === select) || reads(rewriter, node, select)
      ? select
      : (groupings.findLast((each) => reads(rewriter, node, each.select))?.select ?? select);
  return rewriter.within(
    { select: owner, groupings: groupings.filter((each) => each.select !== owner && each.select !== select) },
    work,
  );
}

function reads({ scopes }: Rewriter, node: Expression, owner: Select | undefined): boolean {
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
