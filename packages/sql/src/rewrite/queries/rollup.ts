import { invalid } from '../../errors.js';
import { INTEGER, isEnumerated } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { sortKey } from '../values/keys.js';
import { constant } from '../values/value.js';
import { direction, limitClause } from './ordering.js';
import { columnNames, selectBody, type Selection } from './select-body.js';
import { traitsOf } from './traits.js';

/** One query for each level of totals, merged so that every total follows its rows. */
export function selectWithRollup(rewriter: Rewriter, selection: Selection): string {
  const { node, shape } = selection;
  if (node.orderBy) throw invalid('WITH ROLLUP cannot be combined with ORDER BY. Order a query that reads this one.');
  if (node.distinct || traitsOf(rewriter, node).windowed)
    rewriter.refuse('WITH ROLLUP together with DISTINCT or a window function');
  if (shape.open) rewriter.refuse('SELECT * WITH ROLLUP without a schema');
  const grouping = selection.grouping!;
  const { keys } = grouping;
  const levels = Array.from({ length: keys.length + 1 }, (_, dropped) => {
    const kept = keys.length - dropped;
    const hidden = keys.map(({ value, sql }, at) => {
      const byMember = isEnumerated(value.type);
      const key =
        at >= kept
          ? constant(rewriter, null, byMember ? INTEGER : value.type).sql
          : byMember
            ? sortKey(rewriter, value)
            : sql;
      return `${Number(at >= kept)} AS "_total${at}", ${key} AS "_key${at}"`;
    });
    return selectBody(
      rewriter,
      { ...selection, grouping: { ...grouping, keys: keys.slice(0, kept), rolledUp: keys.slice(kept) } },
      hidden,
    );
  });
  const order = shape.groupBy!.map(
    ({ descending }, at) => `"_total${at}", "_key${at}"${direction(rewriter, descending)}`,
  );
  return `SELECT ${columnNames(selection)} FROM (${levels.join(' UNION ALL ')}) AS "_levels" ORDER BY ${order.join(', ')}${limitClause(rewriter, node.limit)}`;
}
