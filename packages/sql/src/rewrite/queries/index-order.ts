import { collationOf } from '../../collation/collations.js';
import { isUnfolded, textIndexKey } from '../../collation/index-key.js';
import { type ResolvedColumn, sameName } from '../../scopes/scope.js';
import type { Ordering } from '../../syntax/index.js';
import { columnValue } from '../expressions/column.js';
import type { Rewriter } from '../rewriter.js';
import { hasFoldedIndex, keysOn } from '../values/keys.js';
import { limitClause, type SortKey, sortKeys } from './ordering.js';
import { columnNames, selectBody, type Selection } from './select-body.js';

/**
 * ORDER BY an indexed text column, on SQLite. The rows whose index key is exact are read in the index's order, the few
 * others are sorted, and SQLite merges the two streams.
 */
export function selectInIndexOrder(rewriter: Rewriter, selection: Selection): string | undefined {
  const { node, shape } = selection;
  const column = shape.open ? undefined : indexedColumn(rewriter, shape.orderBy!);
  if (column?.source.owner !== node || column.source.optional) return undefined;
  const { sql: text, type } = columnValue(rewriter, column);
  const indexKey = textIndexKey(rewriter.engine.name, collationOf(type), text);
  let keys: SortKey[] = [];
  const streams = [true, false].map((folded) =>
    rewriter.within({ partition: { ...column, folded } }, () => {
      keys = sortKeys(rewriter, shape.orderBy);
      const filter = folded ? `typeof(${indexKey}) <> 'blob'` : isUnfolded(indexKey);
      return selectBody(
        rewriter,
        selection,
        keys.map(({ sql }, at) => `${sql} AS "_order${at}"`),
        filter,
      );
    }),
  );
  const order = keys.map(({ direction }, at) => `"_order${at}"${direction}`).join(', ');
  return `SELECT ${columnNames(selection)} FROM (${streams.join(' UNION ALL ')} ORDER BY ${order}${limitClause(rewriter, node.limit)})`;
}

/** The first text column of the ORDER BY, if one index covers it and every column before it. */
function indexedColumn(rewriter: Rewriter, orderings: readonly Ordering[]): ResolvedColumn | undefined {
  const before: ResolvedColumn[] = [];
  for (const { expression } of orderings) {
    const resolved = expression.kind === 'column' ? rewriter.scopes.columns.get(expression) : undefined;
    if (!resolved) return undefined;
    if (hasFoldedIndex(columnValue(rewriter, resolved))) {
      const covers = (names: readonly string[]): boolean =>
        before.every(
          ({ source, column }) => source === resolved.source && names.some((name) => sameName(name, column.name)),
        );
      return keysOn(resolved).some((key) => covers(key.columns)) ? resolved : undefined;
    }
    before.push(resolved);
  }
  return undefined;
}
