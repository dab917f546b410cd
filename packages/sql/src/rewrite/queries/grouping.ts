import { quoteName } from '../../fragments/quote-name.js';
import { combinedUses, Use } from '../../fragments/uses.js';
import type { Source } from '../../scopes/scope.js';
import type { Aggregate, Expression, Select } from '../../syntax/index.js';
import type { Rewriter } from '../rewriter.js';
import { equalityKey } from '../values/keys.js';
import { constant, isLiteralOrParameter, originOf, type Value } from '../values/value.js';
import { isConstantKey, isSameExpression, reads, traitsOf } from './traits.js';

/**
 * A GROUP BY. MySQL lets such a query select any column, and takes it from the group's first row. See `groupedValue`.
 */
export interface Grouping {
  readonly select: Select;
  readonly keys: readonly GroupKey[];
  /** WITH ROLLUP: the keys that are NULL at this level. */
  readonly rolledUp: readonly GroupKey[];
  /** The query has a MIN or MAX, which makes SQLite take ungrouped columns from that row instead of the first. */
  readonly hasExtreme: boolean;
}

export interface GroupKey {
  readonly expression: Expression;
  readonly value: Value;
  /** What the engine groups by. */
  readonly sql: string;
}

export function groupBy(rewriter: Rewriter, select: Select, expressions: readonly Expression[]): Grouping {
  const keys = expressions.map((expression) => {
    const value = rewriter.expression(expression);
    return {
      expression,
      value,
      sql: isConstantKey(rewriter, expression, value) ? 'CAST(NULL AS integer)' : equalityKey(rewriter, value),
    };
  });
  const hasExtreme = !rewriter.engine.traits.strictGrouping && traitsOf(rewriter, select).hasExtreme;
  return { select, keys, rolledUp: [], hasExtreme };
}

/** The key of the innermost grouping that `node` repeats. */
export function matchingKey(rewriter: Rewriter, node: Expression): GroupKey | undefined {
  const grouping = rewriter.place.groupings.at(-1);
  if (!grouping || grouping.select !== rewriter.place.select) return undefined;
  return grouping.keys.find(({ expression }) => isSameExpression(rewriter, expression, node));
}

/** Translates a group key or an ungrouped column to one value for the group. `undefined` for any other node. */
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
  const value = key?.value ?? rewriter.within({ groupings: [] }, () => rewriter.expression(node));
  const { sql, type } = value;
  const aggregated = (call: string): Value => ({
    sql: call,
    type,
    uses: combinedUses([value]) | Use.column | Use.aggregate,
  });
  if (!source && rewriter.engine.traits.strictGrouping) {
    // The engine recognises a key only in the form in which it was grouped, and these values have a second form.
    const { predicate, unrounded, bits } = originOf(value);
    if (predicate ?? unrounded ?? bits) return undefined;
    // Nor does it recognise a computed key inside a subquery, where conversions may put it.
    if (sql === key?.sql && type.kind !== 'unknown' && reads(rewriter, node, grouping.select))
      return aggregated(type.kind === 'binary' ? rewriter.engine.aggregates.first(`(${sql})`) : `min(${sql})`);
  }
  if (sql === key?.sql || isLiteralOrParameter(value) || (source && isDetermined(rewriter, grouping, source)))
    return value;
  return rewriter.choose({
    sqlite: () =>
      grouping.hasExtreme && grouping.select === select
        ? aggregated(`unstale_first(${sql})`)
        : { sql, type, uses: value.uses },
    postgres() {
      const order = rowOrder(rewriter, grouping.select);
      return aggregated(
        rewriter.engine.aggregates.first(`(${sql}${order.length > 0 ? ` ORDER BY ${order.join(', ')}` : ''})`),
      );
    },
  });
}

/** Grouping by a table's primary key leaves one value for each of its columns, and the engines know it. */
function isDetermined(rewriter: Rewriter, { keys, select }: Grouping, source: Source): boolean {
  const primary = source.table?.keys.find(({ kind }) => kind === 'primary');
  const isKey = (name: string): boolean =>
    keys.some(({ sql }) => sql === `${quoteName(source.name)}.${quoteName(name)}`);
  return (
    primary !== undefined && (!rewriter.engine.traits.concurrentWriters || !select.lock) && primary.columns.every(isKey)
  );
}

/** PostgreSQL keeps no order among a table's rows. This restores InnoDB's, by primary key, inside an aggregate. */
export function rowOrder(rewriter: Rewriter, select = rewriter.place.select): string[] {
  if (rewriter.engine.traits.scansInKeyOrder || !select) return [];
  return rewriter.scopes.shapes.get(select)!.sources.flatMap(({ table, name }) => {
    const primary = table?.keys.find(({ kind }) => kind === 'primary');
    return primary?.columns.map((column) => `${quoteName(name)}.${quoteName(column)}`) ?? [];
  });
}

/**
 * Runs `work` for an aggregate's arguments, which read single rows. An aggregate of only an outer query's columns
 * belongs to that query.
 */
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
