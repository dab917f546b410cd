import type { QueryShape } from '../../scopes/scope.js';
import type { Select } from '../../syntax/index.js';
import { contains } from '../../syntax/walk.js';
import { isEnumerated } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { needsKey } from '../values/keys.js';
import { selectDistinct } from './distinct.js';
import { groupBy } from './grouping.js';
import { selectInIndexOrder } from './index-order.js';
import { limitClause, orderClause } from './ordering.js';
import type { QueryOptions } from './query.js';
import { selectWithRollup } from './rollup.js';
import { columnNames, inResult, selectBody, type Selection } from './select-body.js';
import { lockClause } from './tables.js';
import { isSameExpression, traitsOf } from './traits.js';

export function rewriteSelect(rewriter: Rewriter, node: Select, options: QueryOptions): string {
  const shape = rewriter.scopes.shapes.get(node)!;
  const { aggregated, windowed } = traitsOf(rewriter, node);
  const lock = rewriter.engine.traits.concurrentWriters ? node.lock : undefined;
  const tableLock = aggregated || windowed || node.distinct ? lock : undefined;
  let grouping = aggregated ? groupBy(rewriter, node, shape.groupBy?.map((key) => key.expression) ?? []) : undefined;
  const selection: Selection = { node, shape, options, grouping, aggregated, tableLock, distinct: false };
  if (node.rollup) return selectWithRollup(rewriter, selection);
  // MariaDB gives groups in the order of their keys.
  const orderBy = shape.orderBy ?? (options.outermost || options.ordered || node.limit ? shape.groupBy : undefined);
  // Aggregates without GROUP BY give one row at most.
  const mayRepeat = node.distinct && !(aggregated && !node.groupBy);
  const distinct = mayRepeat && isPlainDistinct(rewriter, selection, orderBy);
  if (mayRepeat && !distinct) {
    if (aggregated || windowed) return selectDistinct(rewriter, selection, orderBy);
    grouping = groupBy(
      rewriter,
      node,
      shape.outputs.map((output) => output.expression),
    );
  }
  if (aggregated && !node.groupBy && needsAnAggregate(rewriter, selection)) {
    return `SELECT ${columnNames(selection)} FROM (${selectBody(rewriter, selection, ['count(*)'])})${limitClause(rewriter, node.limit)}`;
  }
  const merged =
    rewriter.engine.traits.inexactTextIndexes &&
    orderBy &&
    !grouping &&
    !distinct &&
    !windowed &&
    selectInIndexOrder(rewriter, selection);
  if (merged) return merged;
  const body = selectBody(rewriter, { node, shape, options, grouping, aggregated, tableLock, distinct });
  const order = inResult(rewriter, grouping, () => orderClause(rewriter, orderBy));
  const lockable = lock && !tableLock ? shape.sources.filter((source) => !source.query && !source.optional) : [];
  return body + order + limitClause(rewriter, node.limit) + (lockable.length > 0 ? lockClause(lock!, lockable) : '');
}

/**
 * Whether the engine's DISTINCT can be used: no column needs a comparison key, and ORDER BY names only selected
 * columns.
 */
function isPlainDistinct(rewriter: Rewriter, { node, shape }: Selection, orderBy: QueryShape['orderBy']): boolean {
  if (shape.open) return true;
  if (rewriter.types.outputs(node).some((type) => needsKey(rewriter, type) || isEnumerated(type))) return false;
  return (orderBy ?? []).every((key) =>
    shape.outputs.some(({ expression }) => isSameExpression(rewriter, expression, key.expression)),
  );
}

/** SQLite counts a query as aggregated only by its select list. */
function needsAnAggregate({ engine }: Rewriter, { shape }: Selection): boolean {
  return (
    engine.traits.aggregatesBySelectList &&
    !shape.open &&
    !shape.outputs.some(({ expression }) => contains(expression, (node) => node.kind === 'aggregate' && !node.over))
  );
}
