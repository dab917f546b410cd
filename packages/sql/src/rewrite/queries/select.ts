import type { QueryShape } from '../../scopes/scope.js';
import type { ColumnReference, Lock, Select } from '../../syntax/index.js';
import { contains } from '../../syntax/walk.js';
import { isEnumerated } from '../../types/value-type.js';
import { columnSql, isForeignType, unresolvedSql } from '../expressions/column.js';
import { clauseCondition, condition } from '../expressions/condition.js';
import { rewrite } from '../expressions/expression.js';
import { quoteName, type Rewriter } from '../rewriter.js';
import { convert } from '../values/convert.js';
import { needsKey } from '../values/keys.js';
import { originOf, typed } from '../values/value.js';
import { forColumn } from '../writes/stored-text.js';
import { selectDistinct } from './distinct.js';
import { groupBy, type Grouping } from './grouping.js';
import { selectInIndexOrder } from './index-order.js';
import { limitClause, orderClause } from './ordering.js';
import type { QueryOptions } from './query.js';
import { selectWithRollup } from './rollup.js';
import { resultValue } from './result-value.js';
import { lockClause, rewriteTables } from './tables.js';
import { isSameExpression, traitsOf } from './traits.js';

/** A SELECT, with the decisions about how to translate it. */
export interface Selection {
  readonly node: Select;
  readonly shape: QueryShape;
  readonly options: QueryOptions;
  readonly grouping?: Grouping;
  /** HAVING filters groups. In a query that MySQL does not group, it filters rows. */
  readonly aggregated: boolean;
  readonly distinct?: boolean;
  readonly tableLock?: Lock;
}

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
  const distinct = node.distinct && isPlainDistinct(rewriter, selection, orderBy);
  if (node.distinct && !distinct) {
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

export function inResult<Result>(rewriter: Rewriter, grouping: Grouping | undefined, work: () => Result): Result {
  return grouping ? rewriter.within({ groupings: [...rewriter.place.groupings, grouping] }, work) : work();
}

/** The SQL from SELECT to HAVING. `hidden` adds columns, and `filter` adds a condition to WHERE. */
export function selectBody(
  rewriter: Rewriter,
  selection: Selection,
  hidden: readonly string[] = [],
  filter?: string,
): string {
  const { node, grouping, aggregated } = selection;
  const columns = inResult(rewriter, grouping, () => selectList(rewriter, selection)).concat(hidden);
  let sql = `SELECT ${selection.distinct ? 'DISTINCT ' : ''}${columns.join(', ')}`;
  if (node.from) sql += ` FROM ${rewriteTables(rewriter, node.from, selection.tableLock)}`;
  const rowHaving = aggregated ? undefined : node.having;
  if (rowHaving ?? filter) {
    const terms = [node.where, rowHaving].map((part) => part && condition(rewriter, part));
    sql += ` WHERE ${[...terms, filter].filter(Boolean).join(' AND ')}`;
  } else if (node.where) sql += ` WHERE ${clauseCondition(rewriter, node.where)}`;
  if (grouping?.keys.length) sql += ` GROUP BY ${grouping.keys.map((key) => key.sql).join(', ')}`;
  else if (grouping?.rolledUp.length) sql += ' GROUP BY CAST(NULL AS integer)';
  if (aggregated && node.having)
    sql += ` HAVING ${inResult(rewriter, grouping, () => clauseCondition(rewriter, node.having!))}`;
  return sql;
}

/** SQLite counts a query as aggregated only by its select list. */
function needsAnAggregate({ engine }: Rewriter, { shape }: Selection): boolean {
  return (
    engine.traits.aggregatesBySelectList &&
    !shape.open &&
    !shape.outputs.some(({ expression }) => contains(expression, (node) => node.kind === 'aggregate' && !node.over))
  );
}

function selectList(rewriter: Rewriter, { node, shape, options }: Selection): string[] {
  // With GROUP BY or DISTINCT, MariaDB uses a temporary table, which rounds decimals to their type's scale.
  const isDirect = options.types && !node.groupBy && !node.distinct;
  const columns = shape.outputs.map(({ expression, sqlName }, at) => {
    const type = options.types?.[at];
    const value = rewrite(rewriter, isDirect ? forColumn(rewriter, expression, type) : expression);
    let { sql } = type
      ? convert(rewriter, value, type)
      : options.outermost
        ? resultValue(rewriter, expression, value)
        : value;
    if (options.exact && type && rewriter.engine.traits.staticTypes)
      sql = typed(rewriter, sql, type) + (type.kind === 'text' ? ' COLLATE "default"' : '');
    const name = quoteName(sqlName);
    const column = sql === value.sql ? originOf(value).column?.column : undefined;
    const keepsName = column
      ? column.sqlName === sqlName && !(column.column && isForeignType(rewriter, column.column))
      : expression.kind === 'column' && isNamedReference(rewriter, expression, sql, sqlName);
    return keepsName ? sql : `${sql} AS ${name}`;
  });
  return options.extra
    ? columns.concat(options.extra.map((extra, at) => `${rewrite(rewriter, extra).sql} AS "_extra${at + 1}"`))
    : columns;
}

/** Whether `sql` is only the reference to the column, and so already has the result's name. */
function isNamedReference(rewriter: Rewriter, node: ColumnReference, sql: string, sqlName: string): boolean {
  const resolved = rewriter.scopes.columns.get(node);
  if (resolved) return resolved.column.sqlName === sqlName && sql === columnSql(rewriter, resolved);
  return node.name === '*' || (node.name === sqlName && sql === unresolvedSql(node));
}

/** The query's own columns, as a query that reads it names them. */
export function columnNames({ shape, options }: Pick<Selection, 'shape' | 'options'>): string {
  return [
    ...shape.outputs.map(({ sqlName }) => quoteName(sqlName)),
    ...(options.extra?.map((_, at) => `"_extra${at + 1}"`) ?? []),
  ].join(', ');
}
