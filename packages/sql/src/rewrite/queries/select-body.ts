import { quoteName } from '../../fragments/quote-name.js';
import type { QueryShape } from '../../scopes/scope.js';
import type { ColumnReference, Lock, Select } from '../../syntax/index.js';
import { columnSql, isForeignType, unresolvedSql } from '../expressions/column.js';
import { clauseCondition, filterCondition } from '../expressions/condition.js';
import type { Rewriter } from '../rewriter.js';
import { originOf, typed } from '../values/value.js';
import { forColumn } from '../writes/stored-text.js';
import type { Grouping } from './grouping.js';
import type { QueryOptions } from './query.js';
import { resultValue } from './result-value.js';
import { rewriteFrom } from './tables.js';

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
  if (node.from) sql += ` FROM ${rewriteFrom(rewriter, node.from, node.where, selection.tableLock)}`;
  const rowHaving = aggregated ? undefined : node.having;
  if (rowHaving ?? filter) {
    const terms = [node.where, rowHaving].map((part) => part && filterCondition(rewriter, part));
    sql += ` WHERE ${[...terms, filter].filter(Boolean).join(' AND ')}`;
  } else if (node.where) sql += ` WHERE ${clauseCondition(rewriter, node.where)}`;
  if (grouping?.keys.length) sql += ` GROUP BY ${grouping.keys.map((key) => key.sql).join(', ')}`;
  else if (grouping?.rolledUp.length) sql += ' GROUP BY CAST(NULL AS integer)';
  if (aggregated && node.having)
    sql += ` HAVING ${inResult(rewriter, grouping, () => clauseCondition(rewriter, node.having!))}`;
  return sql;
}

function selectList(rewriter: Rewriter, { node, shape, options }: Selection): string[] {
  // With GROUP BY or DISTINCT, MariaDB uses a temporary table, which rounds decimals to their type's scale.
  const isDirect = options.types && !node.groupBy && !node.distinct;
  const columns = shape.outputs.map(({ expression, sqlName }, at) => {
    const type = options.types?.[at];
    const value = rewriter.expression(isDirect ? forColumn(rewriter, expression, type) : expression);
    let { sql } = type
      ? rewriter.convert(value, type)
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
    ? columns.concat(options.extra.map((extra, at) => `${rewriter.expression(extra).sql} AS "_extra${at + 1}"`))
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
